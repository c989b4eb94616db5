"""A browser's requests to a real server, with the interface of Flask's test client."""

from types import SimpleNamespace

import requests


class Visitor:
    def __init__(self, url, password=None):
        self.url, self.session = url, requests.Session()
        self.session.trust_env = False
        if password:
            assert self.post("/login", data={"password": password}).status_code == 302

    def at(self, url):
        """The same browser, with its cookies, at another server process."""
        other = Visitor(url)
        other.session.cookies.update(self.session.cookies)
        return other

    def get(self, path, **more):
        return self._send("GET", path, **more)

    def post(self, path, **more):
        return self._send("POST", path, **more)

    def new_survey(self, files):
        survey = self.post("/surveys", json={"name": "Test"}).json["go_to"]
        assert self.upload(survey, files).status_code == 200
        return survey

    def upload(self, survey, files):
        """The answer of the first step that fails, or of the last."""
        parts = [("file", ("file", data)) for data in files.values()]
        staged = self.post(
            f"{survey}/files/upload", data={"name": list(files)}, files=parts, headers={"X-Sondage": "1"}
        )
        return (
            self.post(f"{survey}/files/do/deliver", json={"files": staged.json})
            if staged.status_code == 200
            else staged
        )

    def _send(self, method, path, **more):
        answer = self.session.request(method, self.url + path, allow_redirects=False, timeout=120, **more)
        is_json = answer.headers.get("Content-Type", "").startswith("application/json")
        known = {"status_code": answer.status_code, "data": answer.content, "headers": answer.headers}
        return SimpleNamespace(
            **known, json=answer.json() if is_json else None, text=answer.content.decode(errors="replace")
        )

from dashboard.app import create_app
from dashboard.settings import ServerSettings


def test_an_ordinary_answer_cannot_overwrite_a_newer_cookie(tmp_path):
    settings = ServerSettings(tmp_path / "data", tmp_path / "cache", "camp fire")
    client = create_app(settings).server.test_client()
    assert "Set-Cookie" in client.post("/login", data={"password": "camp fire"}).headers
    answer = client.get("/")
    assert answer.status_code == 200
    assert "Set-Cookie" not in answer.headers

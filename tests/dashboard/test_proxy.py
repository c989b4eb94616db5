import re

import pytest

from core.errors import SondageError
from dashboard.app import create_app
from dashboard.settings import ServerSettings
from tests.dashboard.calls import lay_out


@pytest.mark.parametrize("passed_on", ["/geo/sondage", ""])
def test_every_address_is_under_the_prefix_whether_or_not_the_proxy_takes_it_off(store, survey_id, tmp_path, passed_on):
    server = create_app(ServerSettings(store.folder, tmp_path / "cache", "secret", prefix="/geo/sondage")).server
    client = server.test_client(use_cookies=False)
    assert client.get(f"{passed_on}/survey/a/qc").location == "/geo/sondage/login?next=%2Fsurvey%2Fa%2Fqc"
    pages = client.get(f"{passed_on}/login").text
    answer = client.post(f"{passed_on}/login?next=/survey/a/qc", data={"password": "secret"})
    assert (answer.location, "Path=/geo/sondage" in answer.headers["Set-Cookie"]) == ("/geo/sondage/survey/a/qc", True)
    client = server.test_client()
    client.set_cookie(*answer.headers["Set-Cookie"].partition(";")[0].split("=", 1))
    pages += client.get(f"{passed_on}/").text + lay_out(client, "/") + lay_out(client, f"/survey/{survey_id}/qc")
    addresses = re.findall(r'(?:href|src)(?:=|":)"([^"]+)', pages.replace(r"\u002f", "/"))
    assert len(addresses) > 30
    assert [each for each in addresses if not each.startswith("/geo/sondage/")] == []


@pytest.mark.parametrize(
    ("variable", "value"),
    [
        ("SONDAGE_PREFIX", "/survey"),
        ("SONDAGE_PREFIX", '/a"b'),
        ("SONDAGE_CACHE_MB", "2 GB"),
        ("SONDAGE_PROXIES", "-1"),
    ],
)
def test_a_bad_setting_is_named(monkeypatch, variable, value):
    monkeypatch.setenv(variable, value)
    with pytest.raises(SondageError, match=variable):
        ServerSettings.from_environment("secret", loopback_only=False)

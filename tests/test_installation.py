"""The app as users and servers get it, away from the checkout."""

import os
import re
import shlex
import shutil
import subprocess
import sys
import urllib.request
from pathlib import Path

import pytest

from tests.browser.harness import Server

ROOT = Path(__file__).parents[1]


def fetch(url):
    with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(url, timeout=60) as answer:
        return answer.read().decode()


def pip(*arguments):
    options = ["--quiet", "--no-deps", "--no-build-isolation", "--no-index"]
    subprocess.run([sys.executable, "-m", "pip", arguments[0], *options, *arguments[1:]], check=True)


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_an_installed_copy_serves_its_own_pages(source, tmp_path, monkeypatch):
    if source == "wheel":
        pip("wheel", "--wheel-dir", tmp_path, ROOT)
        (package,) = tmp_path.glob("*.whl")
    elif (ROOT / ".git").exists():
        package = f"git+{ROOT.as_uri()}"
    else:
        pytest.skip("this copy is not a git checkout")
    pip("install", "--target", tmp_path / "site", package)
    with (tmp_path / "site/dashboard/assets/view.js").open("a") as script:
        script.write("// the installed copy")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PYTHONPATH", str(tmp_path / "site"))
    with Server(tmp_path / "server") as server:
        assert "/assets/view.js" in fetch(server.url)
        assert fetch(server.url + "/assets/view.js").endswith("// the installed copy")


@pytest.mark.skipif(os.name == "nt", reason="gunicorn does not run on Windows")
def test_the_procfile_starts_gunicorn_only_with_a_password(tmp_path):
    command = (ROOT / "Procfile").read_text().removeprefix("web:").strip()
    command = command.replace("gunicorn", shlex.quote(shutil.which("gunicorn", path=Path(sys.executable).parent)), 1)
    settings = {"SONDAGE_HOST": "127.0.0.1", "PORT": "0", "SONDAGE_DATA": str(tmp_path), "SONDAGE_PASSWORD": ""}
    options = {"stderr": subprocess.PIPE, "text": True, "cwd": ROOT}
    refused = subprocess.run(["sh", "-c", f"exec {command}"], env=os.environ | settings, timeout=60, **options)
    assert refused.returncode != 0
    assert "set SONDAGE_PASSWORD" in refused.stderr

    settings["SONDAGE_PASSWORD"] = "secret"
    with subprocess.Popen(["sh", "-c", f"exec {command}"], env=os.environ | settings, **options) as process:
        try:
            url = next(found[1] for line in process.stderr if (found := re.search(r"Listening at: (\S+)", line)))
            assert "Log in" in fetch(url)
        finally:
            process.terminate()

"""The app as users and servers get it, away from the checkout."""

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

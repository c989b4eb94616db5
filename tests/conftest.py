import os
from pathlib import Path

import pytest
from hypothesis import settings

from core.example.build import example_files
from core.survey.store import Store

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=60)
settings.load_profile("seeded")


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    """In CI everything is installed, so a skip means that something went unchecked."""
    report = yield
    if report.skipped and os.environ.get("CI"):
        report.outcome, report.longrepr = "failed", f"skipped in CI: {report.longrepr}"
    return report


@pytest.fixture(scope="session")
def field_data():
    folder = os.environ.get("SONDAGE_FIELD_DATA")
    if not folder:
        pytest.skip("SONDAGE_FIELD_DATA is not set; the real survey files are not part of the repository")
    return Path(folder).resolve()


@pytest.fixture(scope="session")
def example_folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("files") / "example"
    for name, data in example_files().items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(data)
    return folder


@pytest.fixture
def store(tmp_path):
    return Store(tmp_path / "data")

import pytest

from core.formats.sources import sources_at
from core.survey.delivery import deliver, stage
from dashboard.app import create_app
from dashboard.commands.main import main
from dashboard.settings import ServerSettings
from tests.builders import rows_of


@pytest.fixture
def survey_id(store, example_folder):
    survey_id = store.create("Confidential")
    deliver(store, survey_id, stage(store, survey_id, sources_at([example_folder])))
    return survey_id


@pytest.fixture
def server_with(store, tmp_path_factory):
    def make(password=None):
        return create_app(ServerSettings(store.folder, tmp_path_factory.getbasetemp() / "cache", password)).server

    return make


@pytest.fixture
def sondage(capsys):
    def run(*arguments):
        status = main([str(each) for each in arguments])
        out, err = capsys.readouterr()
        return status, rows_of(out), err.splitlines()

    return run

import pytest
from playwright.sync_api import sync_playwright

from tests.browser.harness import NO_BROWSER, Server, User, launch_browser


@pytest.fixture(scope="package")
def browser():
    with sync_playwright() as playwright:
        browser = launch_browser(playwright)
        if browser is None:
            pytest.skip(NO_BROWSER)
        yield browser
        browser.close()


@pytest.fixture(scope="package")
def server(tmp_path_factory):
    with Server(tmp_path_factory.mktemp("server")) as server:
        yield server
    assert "Traceback" not in server.log.read_text()


@pytest.fixture
def new_user(browser, server):
    """Each is a separate browser profile. Any console error or outside request fails the test."""
    users = []

    def make(at=server, **more):
        users.append(User(browser, at, **more))
        return users[-1]

    yield make
    for user in users:
        user.context.close()
    assert [fault for user in users for fault in user.faults] == []


@pytest.fixture
def user(new_user):
    return new_user()

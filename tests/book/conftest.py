import pytest
from playwright.sync_api import expect, sync_playwright

from lotbook.builder.pdf import OFFLINE_FLAGS, find_chromium
from tests.book.pages import offline_page

expect.set_options(timeout=60_000)  # a busy machine must not fail a test


@pytest.fixture(scope="session")
def chromium(needs):
    needs(find_chromium(), "Chromium or Chrome")
    return find_chromium()


@pytest.fixture(scope="module")
def browser(chromium):
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=OFFLINE_FLAGS)


@pytest.fixture(params=[1280, 375], ids=["desktop", "phone"])
def page(browser, request):
    with offline_page(browser, request.param) as page:
        yield page


@pytest.fixture
def desktop(browser):
    with offline_page(browser, 1280) as page:
        yield page

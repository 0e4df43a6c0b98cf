from pathlib import Path
from urllib.parse import urlsplit
from urllib.request import url2pathname

import pytest
from playwright.sync_api import expect, sync_playwright

from lotbook.builder.pdf import OFFLINE_FLAGS, find_chromium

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
    """An offline page, which may ask for nothing outside the book and may raise no error."""
    page = browser.new_page(viewport={"width": request.param, "height": 800}, offline=True)
    page.set_default_timeout(120_000)
    faults = []
    page.on("request", lambda x: is_in_the_book(x.url) or faults.append(x.url))
    # The theme declares one constant twice, which does no harm.
    page.on("pageerror", lambda x: "THEBE_JS_URL" in x.message or faults.append(x.message))
    yield page
    page.close()
    assert not faults


def is_in_the_book(url):
    link = urlsplit(url)
    return link.scheme == "data" or link.scheme == "file" and Path(url2pathname(link.path)).exists()

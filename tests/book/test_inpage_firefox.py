"""The controls in Firefox, which Playwright cannot drive. A script in the page reports instead."""

import json
import queue
import shutil
import subprocess
from urllib.parse import urlsplit

import pytest

from tests.inpage import reader

FIREFOX = shutil.which("firefox") or shutil.which("firefox-esr")
READER = """<script>addEventListener("load", async () => {
    const found = async selector => {
        while (!document.querySelector(selector)) await new Promise(go => setTimeout(go, 100));
        return document.querySelector(selector);
    };
    InPage.settings.seconds *= 4;
    const form = await found("#claim-2-1-cycle form");
    form.closest("details").open = true;
    form.scrollIntoView();
    form.querySelector("textarea").value = "C = A_1/T + H_1 T\\nT^* = sqrt(2 A_1/H_1)";
    form.querySelector("button").click();
    await found("[data-state=done] mjx-math");
    const verdicts = [...form.querySelectorAll("[data-verdict]")].map(x => x.dataset.verdict);

    (await found(".toolbar button")).click();
    const editor = await found(".editor textarea");
    editor.value += "\\nsp.integrate(sp.Symbol('x'), (sp.Symbol('x'), 0, 14))";
    editor.dispatchEvent(new Event("input"));
    editor.scrollIntoView();
    editor.nextElementSibling.click();
    const result = (await found(".rerun mjx-assistive-mml mn")).textContent;
    const body = JSON.stringify({ verdicts, result, stored: InPage.storedEdits().length });
    fetch("REPORT", { method: "POST", mode: "no-cors", body });
})</script>"""


def preferences(port):
    """Whatever Firefox asks of the outside goes to the test's server, which refuses it."""
    proxy = dict(type=1, http="127.0.0.1", ssl="127.0.0.1", http_port=port, ssl_port=port)
    proxy |= dict(allow_bypass=False, failover_direct=False)
    settings = {f"network.proxy.{name}": value for name, value in proxy.items()}
    settings |= {
        "network.captive-portal-service.enabled": False,
        "network.connectivity-service.enabled": False,
        "network.dns.disabled": True,
        "datareporting.policy.dataSubmissionEnabled": False,
    }
    return "".join(f'user_pref("{name}", {json.dumps(x)});\n' for name, x in settings.items())


@pytest.mark.thorough
@pytest.mark.parametrize("place", ["disk", "server"])
def test_a_formula_is_checked_and_a_cell_is_run(book, needs, tmp_path, place):
    needs(FIREFOX, "Firefox")
    needs((book / "_static" / "runtime").exists(), "a book that was built with npm")
    copy, profile, reports = tmp_path / "book", tmp_path / "profile", queue.Queue()
    shutil.copytree(book / "_static", copy / "_static")
    (copy / "notebooks").mkdir()
    profile.mkdir()
    with reader.served(copy, reports.put) as address:
        port = urlsplit(address).port
        (profile / "user.js").write_text(preferences(port), "utf-8")
        page = (book / "notebooks" / "2-classical.html").read_text("utf-8")
        script = READER.replace("REPORT", f"http://127.0.0.1:{port}/report")
        (copy / "notebooks" / "page.html").write_text(page + script, "utf-8")
        url = f"{address if place == 'server' else copy.as_uri()}/notebooks/page.html"
        firefox = subprocess.Popen(
            [FIREFOX, "--headless", "--no-remote", "--profile", profile, url]
        )
        try:
            report = json.loads(reports.get(timeout=reader.PATIENCE / 1000))
        finally:
            firefox.terminate()
            firefox.wait()
    assert report == {"verdicts": ["proved", "refuted"], "result": "98", "stored": 1}

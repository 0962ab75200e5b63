"""From a changed field to the new verdict on the page, in Chromium."""

import shutil
import signal
import statistics
import subprocess

from measure import ROOT, SCIPY_IMPORT, Seconds, command, processes, report
from playwright.sync_api import sync_playwright

CHANGES = {
    "turbo-generator": [0.88 + step / 1000 for step in range(1, 12)],
    "pump-mtbf": [420 + 13 * step for step in range(11)],
    "past-pumps": [2050 + 70 * step for step in range(11)],
    "contract": [0.88 + step / 1000 for step in range(1, 12)],
}
TIMED = """(limit) => new Promise((done) => {
  const panel = document.getElementById("verdict");
  const field = document.getElementById("requirement.limit");
  const before = panel.querySelector(".headline").textContent;
  const start = performance.now();
  new MutationObserver((_, watching) => {
    if (panel.querySelector(".headline").textContent === before) return;
    watching.disconnect();
    done((performance.now() - start) / 1000);
  }).observe(panel, { childList: true, subtree: true });
  field.value = limit;
  field.dispatchEvent(new Event("input"));
})"""


def median_wait(browser, example, limits):
    words = command("workbench", ROOT / "examples" / f"{example}.toml", "--no-browser")
    with subprocess.Popen(words, stdout=subprocess.PIPE, text=True) as server, browser.new_page() as page:
        try:
            page.goto(server.stdout.readline().split()[1])
            page.locator("#step-requirement").click()
            waits = []
            for limit in limits:
                page.locator("#verdict div:not([aria-busy]) > figure").first.wait_for()
                waits.append(page.evaluate(TIMED, limit))
        finally:
            server.send_signal(signal.SIGINT)
    return Seconds(statistics.median(waits))


def run():
    (baseline,) = processes(SCIPY_IMPORT)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        waits = {example: median_wait(browser, example, limits) for example, limits in CHANGES.items()}
    for example, wait in waits.items():
        yield report(
            f"A changed limit in {example}, over importing scipy.stats", wait / baseline.seconds, at_most=1 / 3
        )

"""Takes the manual's screenshots, by doing what it tells its reader to do."""

import io
import shutil

from PIL import Image
from playwright.sync_api import sync_playwright
from server_support import workbench
from support import ROOT
from workbench_support import build_the_sonar_contract, fill, press, settled


def look(page, name, height=700):
    settled(page)
    page.wait_for_timeout(500)
    page.mouse.move(0, 0)
    page.evaluate("scrollTo(0, 0)")
    taken = Image.open(io.BytesIO(page.screenshot(clip={"x": 0, "y": 0, "width": 1280, "height": height})))
    taken.convert("RGB").quantize(128, Image.Quantize.FASTOCTREE).save(
        ROOT / f"docs/pictures/{name}.png", optimize=True
    )


def whole_contract(page):
    build_the_sonar_contract(page, lambda name: look(page, name))
    press(page, "5 Download")
    fill(page, Title="Acceptance of a survey sonar (illustrative)")
    look(page, "download")


def early_stop(page):
    press(page, "Type the results, or plan a test")
    press(page, "2 Requirement")
    fill(page, Limit="90%", Target="95%")
    press(page, "3 Sources")
    press(page, "+ An earlier test")
    fill(page, Name="earlier model", Trials=150, Failures=7)
    press(page, "4 Plan and test")
    page.locator("#agree-sequential:enabled").wait_for()
    look(page, "plans", 640)
    page.locator("#agree-sequential").click()
    for trial in range(1, 200):
        press(page, "Failed" if trial == 9 else "Passed")
        page.locator("#verdict").get_by_text(f"stands at {trial} trial").first.wait_for()
        if page.get_by_role("button", name="Passed").is_disabled():
            break
    look(page, "early-stop", 600)


if __name__ == "__main__":
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        for steps in (whole_contract, early_stop):
            with workbench() as address, browser.new_page(viewport={"width": 1280, "height": 720}) as page:
                page.goto(address)
                steps(page)

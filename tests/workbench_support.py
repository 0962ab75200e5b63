"""What a user does on the workbench's page, by the words that it shows."""

import re

from playwright.sync_api import expect
from support import EXAMPLES

expect.set_options(timeout=30_000)


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def fill(page, **values):
    for label, value in values.items():
        page.get_by_role("textbox", name=re.compile("^" + label.replace("_", "."))).last.fill(str(value))


def add_files(page, *paths):
    with page.expect_file_chooser() as chooser:
        press(page, "Add files…")
    chooser.value.set_files(paths)


def require(page, metric):
    page.get_by_label("What is required").select_option(label=metric)


def read_as(page, column, role):
    page.get_by_label(f"Read {column} as").select_option(label=role)


def keep_only(page, column, value):
    head = page.get_by_role("columnheader").filter(has=page.get_by_label(f"Read {column} as"))
    head.get_by_text("Keep only…").click()
    head.get_by_label(value).click()
    expect(head).to_contain_text(f"Only: {value}")


def verdict(page):
    return page.locator("#verdict .headline").first


def download(page, name, folder):
    with page.expect_download() as started:
        press(page, name)
    started.value.save_as(path := folder / started.value.suggested_filename)
    return path


def settled(page):
    """Until every answer and picture has arrived."""
    page.wait_for_timeout(50)
    expect(page.locator("[aria-busy]:visible:not(:empty)")).to_have_count(0)
    expect(page.locator("#requirements")).not_to_contain_text("…")


def build_the_sonar_contract(page, look=lambda name: None):
    """The tutorial's steps. `look` is called where it has a picture."""

    def state(name, limit, target):
        press(page, "2 Requirement")
        fill(page, Name=name, Limit=limit, Target=target)

    def another(metric, sheet):
        press(page, "+ Another requirement")
        require(page, metric)
        press(page, sheet)

    add_files(page, EXAMPLES / "sonar_records.xlsx")
    press(page, "Faults")
    read_as(page, "Detected", "Result")
    state("Fault detection", "90%", "97%")
    look("requirement")
    press(page, "3 Sources")
    press(page, "+ An earlier test")
    fill(page, Name="earlier model", Trials=150, Failures=7, Count_it=40)
    look("sources")

    another("Fault isolation rate", "Faults")
    keep_only(page, "Detected", "yes")
    read_as(page, "Units in group", "Result")
    press(page, "A group of at most 1 is a pass.")
    state("Isolation to one unit", 0.8, 0.92)

    for metric, name, marks in [
        ("MTTR", "Mean repair time", (40, 30)),
        ("Maximum repair time", "Longest repairs", (90, 60)),
    ]:
        another(metric, "Work orders")
        if metric == "MTTR":
            look("question")
        press(page, 'The time starts at "Started". It ends at "Finished".')
        keep_only(page, "Type", "Corrective")
        state(name, *marks)
        if metric == "MTTR":
            press(page, "1 Data")
            look("sheet")

    another("MTBF", "Running")
    read_as(page, "Operating hours", "Time")
    read_as(page, "Failures", "Failures")
    state("Time between failures", 1000, 2500)

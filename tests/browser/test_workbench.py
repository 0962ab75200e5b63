import json
import re
import zipfile

import pytest
from playwright.sync_api import expect
from server_support import workbench
from support import EXAMPLES
from workbench_support import (
    add_files,
    build_the_sonar_contract,
    download,
    fill,
    press,
    read_as,
    require,
    settled,
    verdict,
)

import bayesver


@pytest.fixture
def page(visit):
    with workbench() as address:
        page = visit(address)
        yield page
        assert page.errors == []
        assert [each for each in page.requests if not each.startswith((address, "data:", "blob:"))] == []
        page.close()


def typed_study(page, metric, **values):
    press(page, "Type the results, or plan a test")
    require(page, metric)
    press(page, "2 Requirement")
    fill(page, **values)


def open_example(page, name):
    titles = {each["name"]: each["title"] for each in page.evaluate("fetch('setup').then((r) => r.json())")["examples"]}
    page.get_by_label("Examples").select_option(label=titles[name])
    press(page, "Open")


def unpacked(page, folder):
    press(page, "5 Download")
    zipfile.ZipFile(download(page, "Contract with its tables (ZIP)", folder)).extractall(folder)
    return "contract.toml"


def test_five_requirements_by_clicking_give_the_command_lines_result(page, cli, tmp_path):
    build_the_sonar_contract(page)
    by_command = cli("verify", unpacked(page, tmp_path), "--json").json
    assert json.loads(download(page, "Result (JSON)", tmp_path).read_text()) == by_command
    expect(page.locator("#overall .headline")).to_have_text(cli("verify", "contract.toml").out.splitlines()[0])

    by_hand = bayesver.verify(EXAMPLES / "contract.toml").to_dict()
    for key in ("verdict", "probability", "data", "risks", "estimate"):
        assert [each[key] for each in by_command["studies"]] == [each[key] for each in by_hand["studies"]]
    assert cli("reproduce", download(page, "Report to sign (HTML)", tmp_path)).status == 0
    assert download(page, "PDF", tmp_path).read_bytes().startswith(b"%PDF")

    press(page, "+ Another requirement")
    add_files(page, tmp_path / "contract.zip")
    expect(page.locator("#requirements .badge")).to_have_count(5)
    press(page, "5 Download")
    assert json.loads(download(page, "Result (JSON)", tmp_path).read_text()) == by_command


def test_a_workbook_can_be_dropped_on_the_page(page):
    expect(page.get_by_text("Drop a workbook")).to_be_visible()
    carried = {"items": [], "files": [str(EXAMPLES / "sonar_records.xlsx")], "dragOperationsMask": 1}
    chromium = page.context.new_cdp_session(page)
    for step in ("dragEnter", "dragOver", "drop"):
        chromium.send("Input.dispatchDragEvent", {"type": step, "x": 300, "y": 300, "data": carried})
    press(page, "Faults")
    expect(page.get_by_label("Read Detected as")).to_be_visible()


def test_a_sequential_test_runs_to_its_boundary(page, cli, tmp_path):
    typed_study(page, "Fault detection rate", Limit="80%", Target=0.95)
    press(page, "4 Plan and test")
    expect(page.locator("#plan-fixed")).to_contain_text("Test for 32 trials, and accept with at most 3 failures.")
    page.locator("#plan-sequential").get_by_role("button", name="Agree on this plan").click()
    zipfile.ZipFile(download(page, "Agreed plan's file", tmp_path)).extractall(tmp_path)
    agreed = bayesver.plan(tmp_path / "study.toml")
    assert agreed.fingerprint in download(page, "Plan to sign (HTML)", tmp_path).read_text("utf-8")
    needed = agreed.accept.index(1) + 1
    for trial in range(1, needed + 1):
        press(page, "Failed" if trial == 4 else "Passed")
        expect(verdict(page)).to_contain_text(f"stands at {trial} trial")
        expect(verdict(page)).to_contain_text("ACCEPT:" if trial == needed else "go on testing")
    expect(page.get_by_role("button", name="Passed")).to_be_disabled()
    expect(page.get_by_role("img", name="white band")).to_be_visible()
    press(page, "2 Requirement")
    expect(page.get_by_label("Limit")).to_be_disabled()
    (study,) = cli("verify", unpacked(page, tmp_path), "--json").json["studies"]
    assert (study["verdict"], study["plan"]["decided_at"]) == ("accept", needed)


def test_running_time_is_entered_as_it_comes(page):
    typed_study(page, "MTBF", Limit=100, Target=300)
    press(page, "4 Plan and test")
    page.locator("#agree-sequential").click()
    fill(page, Total_time=150)
    press(page, "A failure at this time")
    fill(page, Total_time=90)
    press(page, "No new failure")
    expect(page.locator("#entry")).to_contain_text("at least 150")
    press(page, "1 Data")
    expect(page.get_by_label("Running time")).to_have_accessible_name("Running time (h)")
    press(page, "4 Plan and test")
    fill(page, Total_time=900)
    press(page, "No new failure")
    expect(verdict(page)).to_contain_text(re.compile("ACCEPT.*1 failure in a time of 900 h, and met a boundary"))


def test_repairs_are_entered_by_the_keyboard_alone(page):
    def tab_to(name):
        for _ in range(60):
            page.keyboard.press("Tab")
            if page.evaluate("document.activeElement.id") == name:
                return
        pytest.fail(f"Tab never reached {name}")

    expect(page.get_by_role("button", name="Add files…")).to_be_visible()
    for name, keys in [
        ("type-counts", "\n"),
        (None, "MT"),
        ("next", "\n"),
        ("requirement.limit", "60"),
        ("requirement.target", "30"),
        ("step-plan", "\n"),
        ("_plan.log_sd", "0.5"),
    ]:
        if name:
            tab_to(name)
        page.keyboard.type(keys)
    expect(page.locator("#agree-sequential")).to_be_enabled()
    tab_to("agree-sequential")
    page.keyboard.type("\n20\n26\n17\n31\n22\n")
    expect(verdict(page)).to_contain_text(re.compile("ACCEPT.*MTTR.*5 repairs"))


def test_the_readers_questions_are_answered_in_place(page, tmp_path):
    (tmp_path / "log.csv").write_text("Job,Repair time\nJ1,30\nJ2,45\nJ3,20\nJ4,61\nTotal,156\n")
    add_files(page, tmp_path / "log.csv")
    require(page, "MTTR")
    expect(page.locator("tr.doubted")).to_contain_text("Total")
    page.locator(".question").get_by_role("button", name="Leave out row 6.").click()
    expect(page.locator(".read")).to_contain_text("Read 4 rows")
    expect(page.locator("tr.used")).to_have_count(4)
    page.get_by_role("button", name="Leave out row 2.").click()
    expect(page.locator("tr.left")).to_have_text([re.compile("left outJ1"), re.compile("left outTotal")])


def test_past_programmes_from_a_table_are_never_pooled_unasked(page):
    open_example(page, "pump-mtbf")
    press(page, "3 Sources")
    press(page, "+ Past programmes")
    add_files(page, EXAMPLES / "past_pumps.csv")
    origin = page.get_by_label("Where the results are").last
    origin.select_option(label="past_pumps.csv")
    expect(page.locator(".question")).to_contain_text("Choose Programme above the column")
    expect(verdict(page)).to_have_text("No verdict yet.")
    read_as(page, "Pump", "Programme")
    expect(page.locator("tr.used, tr.failed")).to_have_count(10)


def test_an_error_stands_beside_its_field_and_no_old_verdict_stays(page):
    open_example(page, "turbo-generator")
    expect(verdict(page)).to_contain_text("ACCEPT")
    for label, value, message in [("Failures", "41", "more failures than trials"), ("Trials", "4,0", "Write a number")]:
        fill(page, **{label: value})
        expect(page.get_by_label(label, exact=True)).to_have_accessible_description(re.compile(message))
        expect(verdict(page)).to_have_text("No verdict yet.")
        expect(page.locator("#verdict img")).to_have_count(0)


def test_a_reload_or_a_mistake_loses_nothing(page, visit):
    open_example(page, "contract")
    press(page, "2 Requirement")
    fill(page, Limit="0.9x")
    page.reload()
    expect(page.get_by_label("Limit")).to_have_value("0.9x")
    press(page, "Remove this requirement")
    open_example(page, "pump-mtbf")
    expect(page.locator("#requirements .badge")).to_have_count(1)
    page.reload()
    for _ in range(3):
        press(page, "Undo")
    expect(page.locator("#requirements .badge")).to_have_count(5)
    expect(verdict(page)).to_contain_text("fault detection rate is at least 0.9")
    other = visit(page.url)
    expect(verdict(other)).to_have_text(verdict(page).inner_text())


def test_a_slow_answer_shows_progress_and_never_replaces_a_newer_one(page):
    open_example(page, "turbo-generator")
    expect(verdict(page)).to_contain_text("ACCEPT")
    settled(page)
    held = []
    page.route("**/verdict", lambda route: held.append(route), times=1)
    fill(page, Failures=20)
    expect(page.locator("#verdict progress")).to_be_visible()
    fill(page, Failures=0)
    expect(verdict(page)).to_contain_text("99.8%")
    newer = verdict(page).inner_text()
    held[0].fulfill(response=held[0].fetch())
    settled(page)
    assert verdict(page).inner_text() == newer


def test_users_text_stays_text(page, tmp_path):
    markup = "<img src=x onerror=alert(1)>"
    (tmp_path / "a&b.csv").write_text(f"Fault {markup},Result\nF1,pass\nF2 {markup},pass\nF3 <b>x</b>,fail\n")
    add_files(page, tmp_path / "a&b.csv")
    expect(page.get_by_role("cell", name=markup)).to_have_count(2)
    press(page, "2 Requirement")
    fill(page, Name=markup, Limit=0.5)
    press(page, "3 Sources")
    press(page, "+ An earlier test")
    fill(page, Name=markup, Trials=9, Failures=1)
    expect(page.locator("#verdict img")).to_have_count(1)
    press(page, "5 Download")
    expect(page.locator("#overall")).to_contain_text(markup)
    assert page.locator("main img, main b").count() == 0


def test_every_step_is_in_chinese(page, tmp_path):
    open_example(page, "sequential-plan")
    expect(verdict(page)).to_contain_text("no test data")
    press(page, "中文")
    expect(page.get_by_role("button", name="English")).to_be_visible()
    draft = json.dumps(page.evaluate("fetch('draft').then((r) => r.json())"))
    ours = {"bayesver", "english", "html", "json", "contract", "toml", "verify"}
    for step in ("data", "requirement", "sources", "plan", "download"):
        page.locator(f"#step-{step}").click()
        settled(page)
        shown = page.locator("#layout").inner_text().lower()
        assert set(re.findall(r"[a-z]{4,}", shown)) - set(re.findall(r"[a-z]{4,}", draft.lower())) - ours == set()
    assert 'lang="zh-Hans"' in download(page, "待签署的报告（HTML）", tmp_path).read_text("utf-8")


def test_another_origin_cannot_use_the_page(page, visit):
    other = visit("about:blank")
    port = page.url.split(":")[2].split("/")[0]
    other.goto(f"http://localhost:{port}/")
    assert "lacks its token" in other.content()
    sent = other.request.put(page.url + "draft", data={"stamp": 9e15, "draft": {}}, headers={"Origin": other.url[:-1]})
    assert sent.status == 403
    assert page.evaluate("fetch('draft').then((r) => r.json())")["stamp"] == 0


def test_a_file_over_the_limit_is_refused_by_name(page, tmp_path):
    with (tmp_path / "large.csv").open("wb") as file:
        file.truncate(50_000_001)
    add_files(page, tmp_path / "large.csv")
    expect(page.get_by_role("alert")).to_have_text("large.csv is larger than the limit of 50 MB.")


def test_an_updated_log_does_not_inherit_the_rows_that_were_left_out(page, tmp_path):
    for rows in ("Total,3000,2", "U3,300,6\nTotal,3300,8"):
        (tmp_path / "run.csv").write_text(f"Unit,Hours,Failures\nU1,1400,1\nU2,1600,1\n{rows}\n")
        add_files(page, tmp_path / "run.csv")
        require(page, "MTBF")
        page.locator(".question").get_by_role("button", name="Leave out row").click()
        expect(page.locator(".read")).to_contain_text("Read")
    expect(page.locator("tr.left")).to_have_text([re.compile("Total")])
    expect(page.locator("tr.failed")).to_have_count(3)


def test_a_tab_that_is_behind_cannot_overwrite_the_other(page, visit):
    open_example(page, "turbo-generator")
    expect(verdict(page)).to_contain_text("ACCEPT")
    behind = visit(page.url)
    expect(verdict(behind)).to_contain_text("ACCEPT")
    fill(page, Trials=77)
    expect(page.locator("#verdict")).to_contain_text("of 77")
    fill(behind, Failures=2)
    expect(behind.get_by_role("alert")).to_contain_text("Another tab")
    expect(behind.get_by_label("Trials", exact=True)).to_have_value("77")

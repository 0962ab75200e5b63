"""The manual's examples run, and print what it says they print."""

import json
import re
import shlex
from pathlib import Path

import pytest
from support import ROOT

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]


def blocks(page, language):
    return re.findall(rf"```(?:{language})\n(.*?)```", page.read_text("utf-8"), re.DOTALL)


def pages_with(language):
    return pytest.mark.parametrize(
        "page", [page for page in PAGES if blocks(page, language)], ids=lambda page: page.name
    )


@pages_with("python|console")
def test_code_and_commands_in_the_order_of_the_page(page, cli):
    names = {}
    for block in blocks(page, "python|console"):
        if not block.startswith("$"):
            exec(block, names)
        for command, shown in re.findall(r"^\$ bayesver (.*)\n((?:[^$].*\n|\n)*)", block, re.MULTILINE):
            outcome = cli(*shlex.split(command))
            assert outcome.status in (0, 3, 4), outcome.err
            printed = [line.rstrip() for line in outcome.out.splitlines()]
            assert [line for line in shown.splitlines() if line not in printed] == [], outcome.out


def write_tables(page):
    for name, table in re.findall(r'```csv title="(.*?)"\n(.*?)```', page.read_text("utf-8"), re.DOTALL):
        Path(name).write_text(table, "utf-8")


@pages_with("toml")
def test_whole_input_files(page, cli):
    usage = re.search(r"^bayesver (\w+)", page.read_text("utf-8"), re.MULTILINE)
    command = usage[1] if usage else "verify"
    write_tables(page)
    for block in blocks(page, "toml"):
        Path("input.toml").write_text(block, "utf-8")
        outcome = cli(command, "input.toml")
        assert outcome.status in (0, 3, 4), outcome.err


@pytest.mark.parametrize("name", ["fdr", "mttr", "mtbf"])
def test_each_job_reads_what_its_page_says(cli, name):
    page = ROOT / f"docs/{name}.md"
    write_tables(page)
    said = re.findall(r"This reads (\d+) \w+ with (\d+)", page.read_text("utf-8"))
    for block, figures in zip(blocks(page, "toml"), said, strict=True):
        Path("input.toml").write_text(block, "utf-8")
        data = json.loads(cli("verify", "input.toml", "--json").out)["data"]
        read = (len(data["times"]), sum(data["times"])) if "times" in data else tuple(data.values())
        assert read == tuple(map(int, figures))


def test_links_lead_somewhere():
    links = [(page, link) for page in PAGES for link in re.findall(r"\]\(([^)#]+)", page.read_text("utf-8"))]
    assert [(page.name, link) for page, link in links if not (page.parent / link).exists()] == []

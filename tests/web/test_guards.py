"""Each guard, on a server of the test's own."""

import json
import socket
from urllib.parse import urlsplit

import pytest
from server_support import ask, exploring, request, upload, workbench
from support import ROOT

STUDY = {"requirement": {"metric": "fdr", "limit": 0.5, "confidence": 0.9}}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("served")
    (folder / "private.csv").write_text("result\npass\n")
    (folder / "private.toml").write_text("format = 1\n[requirement]\n")
    return folder


@pytest.fixture(scope="module")
def address(folder):
    with workbench(folder=folder) as address:
        yield address


@pytest.fixture(scope="module", params=["workbench", "explore"])
def either(request, address):
    if request.param == "workbench":
        yield address
    else:
        with exploring(ROOT / "models" / "cooling-fault-tree.toml", "--token") as own:
            yield own


def test_only_the_whole_address_is_served(either):
    token = urlsplit(either).path.strip("/")
    assert len(token) >= 20
    assert request(either)[0] == 200
    for path in ("/", "/draft", "/model", f"/{token[:-1]}/", f"/{token[::-1]}/", "/%E4%B8%AD/"):
        assert request(either, path)[0] == 403
    assert [request(either, path)[0] for path in ("../pyproject.toml", "%2e%2e/guards.py", f"/{token}x/")] == [404] * 3


def test_foreign_hosts_and_origins_are_refused(either):
    port = urlsplit(either).port
    assert request(either, headers={"Host": f"localhost:{port}", "Origin": f"http://localhost:{port}"})[0] == 200
    assert request(either, headers={"Host": f"elsewhere.example:{port}"})[0] == 400
    for origin in ("http://elsewhere.example", "null", f"http://127.0.0.1:{port + 1}", f"https://127.0.0.1:{port}"):
        assert request(either, headers={"Origin": origin})[0] == 403


def test_a_body_over_the_limit_or_of_no_stated_length_is_refused_unread(either):
    assert request(either, "upload", "POST", headers={"Content-Length": "50000001"})[0] == 413
    assert request(either, "upload", "POST", headers={"Transfer-Encoding": "chunked"})[0] == 413


def test_it_listens_on_the_loopback_address_alone(monkeypatch, cli):
    asked = []

    def refuse(where):
        asked.append(where)
        raise OSError(98, "in use")

    monkeypatch.setattr(socket, "create_server", refuse)
    assert "Choose another" in cli("workbench", "--port", 8000).err
    assert asked == [("127.0.0.1", 8000)]


@pytest.mark.parametrize("name", ["private.csv", "./private.csv", "{folder}/private.csv", "../{name}/private.csv"])
def test_no_path_that_the_page_or_a_file_names_is_read(address, folder, name):
    name = name.format(folder=folder.as_posix(), name=folder.name)
    study = STUDY | {"data": {"file": name}}
    assert "has not been added" in ask(address, "verdict", tables=study)["problem"]["text"]
    assert "has not been added" in ask(address, "sheet", tables=study, keys=study["data"])["problem"]["text"]
    by_path = {"study": [{"path": name.replace(".csv", ".toml")}]}
    assert "has not been added" in ask(address, "overall", tables=by_path)["problem"]["text"]

    text = f'format = 1\n[requirement]\nmetric = "fdr"\n[data]\nfile = {json.dumps(name)}\n'
    assert ask(address, "open", files=upload(address, "study.toml", text))["draft"]["_files"] == {}
    text = f"format = 1\n[[study]]\npath = {json.dumps(by_path['study'][0]['path'])}\n"
    assert "problem" in ask(address, "open", files=upload(address, "contract.toml", text))
    assert "no example" in ask(address, "open", name=name)["problem"]["whole"]


def test_uploads_stay_in_memory_under_plain_names(address, folder):
    status, body = request(address, "upload?name=..%2F..%5Cout%3A.csv", "POST", body="result\npass\n")
    assert (status, json.loads(body)["name"]) == (200, "out_.csv")
    climbing = {"../out.csv": json.loads(body)["digest"]}
    tables = {"study": [STUDY | {"data": {"file": "../out.csv"}}]}
    assert (
        "is not here"
        in ask(address, "download", name="contract.zip", tables=tables, files=climbing)["problem"]["whole"]
    )
    assert sorted(each.name for each in folder.iterdir()) == ["private.csv", "private.toml"]


@pytest.mark.parametrize("body", ["", "[", "[]", '{"tables": 3}', "[" * 100_000])
def test_a_request_that_is_not_the_pages_gets_no_traceback(address, body):
    assert request(address, "verdict", "POST", body=body)[0] == 400
    assert request(address, "draft", "PUT", body=body)[0] == 400

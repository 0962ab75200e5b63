"""Copy and run every example with the bayesver that is on PYTHONPATH, as a user of the wheel would."""

import json
import shlex
import subprocess
import sys
import urllib.request
from pathlib import Path

import bayesver


def run(*words):
    done = subprocess.run([sys.executable, "-m", "bayesver", *words, "--json"], capture_output=True, text=True)
    assert done.returncode in (0, 3, 4), done.stderr
    return json.loads(done.stdout)


assert Path(bayesver.__file__).resolve().is_relative_to(Path.cwd().resolve()), "this is not the wheel's copy"
assert all(
    (Path(bayesver.__file__).parent / name).is_file()
    for name in ("py.typed", "schemas/study.json", "web/static/explore/page.js", "reports/locales/zh.po")
)
examples = run("example")["examples"]
assert examples, "the wheel has no examples"
for example in examples:
    command = run("example", example["name"], "copies")["run"]
    run(*shlex.split(command)[1:], "--report", "report.html")
    assert run("reproduce", "report.html")["reproduced"], command
    print("ran", command)

words = [sys.executable, "-m", "bayesver", "workbench", "copies/contract.toml", "--no-browser"]
with subprocess.Popen(words, stdout=subprocess.PIPE, text=True) as server:
    try:
        address, direct = (
            server.stdout.readline().split()[1],
            urllib.request.build_opener(urllib.request.ProxyHandler({})),
        )
        assert all(direct.open(address + name).read() for name in ("", "main.js", "page.css", "setup?language=zh"))
        draft = json.load(direct.open(address + "draft"))["draft"]
        question = json.dumps({"name": "result.json", "tables": draft, "files": draft["_files"]}).encode()
        assert (
            json.load(direct.open(address + "download", question))["risks"]
            == run("verify", "copies/contract.toml")["risks"]
        )
    finally:
        server.terminate()
print("ran the workbench")

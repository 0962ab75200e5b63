import http.client
import json
from urllib.parse import urlsplit

from server_support import exploring
from support import ROOT

import bayesver

MODEL = ROOT / "models" / "cooling-fault-tree.toml"


def test_the_server_answers_for_its_model_and_nothing_else(cli):
    with exploring(MODEL) as address:
        where = urlsplit(address)

        def fetch(path, method="GET", **options):
            connection = http.client.HTTPConnection(where.hostname, where.port, timeout=60)
            connection.request(method, path, **options)
            response = connection.getresponse()
            return response.status, response.read()

        assert where.hostname == "127.0.0.1"
        expected = bayesver.query(MODEL, {"cooling": "lost"}).to_dict()["marginals"]
        assert json.loads(fetch("/answer?cooling=lost")[1])["marginals"] == expected
        assert "no node" in json.loads(fetch("/answer?x=y")[1])["error"]
        assert [fetch(path)[0] for path in ("/", "/page.js", "/../pyproject.toml", "/static/page.js")] == [
            200,
            200,
            404,
            404,
        ]
        assert fetch("/", headers={"Host": f"localhost:{where.port}"})[0] == 200
        assert fetch("/model", headers={"Host": f"elsewhere.example:{where.port}"})[0] == 400
        assert fetch("/answer?" + "x" * 33_000)[0] == 414
        assert fetch("/answer", "POST", body="x" * 100)[0] == 413
        assert "Choose another" in cli("explore", MODEL, "--port", where.port).err

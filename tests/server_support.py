import http.client
import json
import signal
import subprocess
import sys
from contextlib import contextmanager
from urllib.parse import urlsplit


@contextmanager
def serving(*words, folder=None):
    """Runs the command on a free loopback port and gives its address. Ctrl-C must then end it cleanly."""
    words = [sys.executable, "-m", "bayesver", *map(str, words), "--port", "0"]
    with subprocess.Popen(words, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True, cwd=folder) as server:
        try:
            yield server.stdout.readline().split()[1]
        finally:
            server.send_signal(signal.SIGINT)
            errors = server.communicate(timeout=30)[1]
    assert (server.returncode, errors) == (0, "")


def exploring(model, *options):
    return serving("explore", model, *options)


def workbench(*file, folder=None):
    return serving("workbench", *file, "--no-browser", folder=folder)


def request(address, path="", method="GET", **options):
    """The status and the body. A path is within the address, unless it starts with a slash."""
    where = urlsplit(address)
    connection = http.client.HTTPConnection(where.hostname, where.port, timeout=120)
    connection.request(method, path if path.startswith("/") else where.path + path, **options)
    response = connection.getresponse()
    return response.status, response.read()


def ask(address, route, **question):
    status, body = request(address, route, "POST", body=json.dumps(question))
    assert status == 200, body
    return json.loads(body)


def upload(address, name, content):
    return {name: json.loads(request(address, "upload?name=x", "POST", body=content)[1])["digest"]}

import signal
import subprocess
import sys
from contextlib import contextmanager


@contextmanager
def exploring(model):
    """Serves the model on a free loopback port and gives its address. Ctrl-C must then end it cleanly."""
    words = [sys.executable, "-m", "bayesver", "explore", str(model), "--port", "0"]
    with subprocess.Popen(words, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as server:
        try:
            yield server.stdout.readline().split()[1]
        finally:
            server.send_signal(signal.SIGINT)
            errors = server.communicate(timeout=30)[1]
    assert (server.returncode, errors) == (0, "")

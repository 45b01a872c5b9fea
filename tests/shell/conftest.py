import os

import pytest

from tests.shell.terminal import READY, Terminal


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def start(tmp_path):
    """Starts the real shell on a pty."""
    if os.name != "posix":
        pytest.skip("needs a pty")
    started = []

    def start(*arguments, ready=READY, **options):
        started.append(Terminal(tmp_path, *arguments, **options))
        started[-1].send("", ready)
        return started[-1]

    yield start
    for terminal in started:
        terminal.process.close(force=True)

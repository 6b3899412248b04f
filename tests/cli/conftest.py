import sys

import pytest

from livecoach.cli.commands import app


@pytest.fixture
def command(monkeypatch, capsys):
    """This runs a command in the test's own process, and returns what it printed. A refusal is raised."""

    def run_here(*words):
        monkeypatch.setattr(sys, "argv", ["livecoach", *map(str, words)])
        app(standalone_mode=False)
        return capsys.readouterr().out

    return run_here

import os
import subprocess
import sys

import pytest
from hypothesis import HealthCheck, settings

import benchmarks  # noqa: F401  (limits BLAS to one thread before numpy loads)
from livecoach.devices.speakers import client as speakers
from simulators.rig import jack_server, pulse_server
from tests.devices.loudspeaker import Loudspeaker

settings.register_profile(
    "seeded", derandomize=True, deadline=None, max_examples=40, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


def pytest_runtest_setup(item):
    """`running` starts a process in a way that only POSIX has, so that it can be sent signals."""
    if os.name != "posix" and (item.get_closest_marker("posix") or "running" in item.function.__code__.co_names):
        pytest.skip("needs POSIX")


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    """No test touches the user's own data."""
    monkeypatch.setenv("LIVECOACH_HOME", str(tmp_path / "home"))
    return tmp_path / "home"


@pytest.fixture(autouse=True)
def no_speakers(monkeypatch):
    """No test makes a noise."""
    monkeypatch.setattr(speakers, "COMMAND", [sys.executable, "-I", "-S", "-c", "print('No speakers were found.')"])


@pytest.fixture
def loudspeaker(no_speakers, monkeypatch, tmp_path):
    return Loudspeaker(monkeypatch, tmp_path)


def _served(server, program):
    if sys.platform != "linux":
        pytest.skip(f"{program} is tested only on Linux")
    try:
        with server() as environment:
            yield environment
    except (FileNotFoundError, subprocess.SubprocessError) as error:
        if os.environ.get("CI"):
            raise
        pytest.skip(f"{program} is not available: {error}")


@pytest.fixture(scope="session")
def jack():
    """The environment in which a private, dummy JACK server is found."""
    yield from _served(jack_server, "JACK")


@pytest.fixture
def pulse():
    yield from _served(pulse_server, "PulseAudio")

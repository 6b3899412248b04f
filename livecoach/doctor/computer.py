"""Describe this computer's versions, MIDI systems, microphones and free space. What is missing raises no error."""

import getpass
import platform
import re
import shutil
import tempfile
from contextlib import closing, suppress
from importlib import metadata
from pathlib import Path

from livecoach.devices import microphone
from livecoach.devices.backend import APIS, Direction, Ports
from livecoach.devices.sound import sounddevice
from livecoach.errors import DeviceError
from livecoach.store.home import home

_LIBRARIES = ("python-rtmidi", "supriya-midi", "sounddevice", "numpy", "textual")


def versions() -> dict[str, str]:
    libraries = [f"{name} {version}" for name in _LIBRARIES if (version := _version(name))]
    return {
        "livecoach": _version("livecoach") or "not installed",
        "Python": platform.python_version(),
        "System": platform.platform(),
        "Libraries": ", ".join(libraries),
    }


def _version(package: str) -> str | None:
    with suppress(metadata.PackageNotFoundError):
        return metadata.version(package)
    return None


def _port_names(direction: Direction, api: str | None) -> str:
    with closing(Ports(direction, api)) as ports:
        return "\n".join(port.name for port in ports.listed()) or "none"


def midi(api: str | None) -> dict[str, str]:
    running = []
    rows: dict[str, str] = {}
    for name in [api] if api else APIS:
        with suppress(DeviceError):
            rows |= {f"{name} in": _port_names("in", name), f"{name} out": _port_names("out", name)}
            running.append(name)
    return {"Running": ", ".join(running) or "none"} | rows


def microphones() -> dict[str, str]:
    try:
        return {"Found": "\n".join(microphone.names()), "Through": sounddevice().get_portaudio_version()[1]}
    except DeviceError as error:
        return {"None": str(error)}


def data_folder() -> tuple[dict[str, str], bool]:
    """Describe the data folder without making it, and return also whether sittings can be logged there."""
    folder = home().absolute()
    try:
        nearest = next(each for each in (folder, *folder.parents) if each.exists())
        with tempfile.TemporaryFile(dir=nearest, buffering=0) as file:
            file.write(b"livecoach")
        free_gb = shutil.disk_usage(nearest).free / 1e9
    except OSError as error:
        return {"Folder": str(folder), "State": f"cannot be written: {error.strerror}"}, False
    state = "can be written" if nearest == folder else "not made yet, and can be"
    return {"Folder": str(folder), "State": f"{state}; {free_gb:.1f} GB free"}, True


def without_the_user(text: str) -> str:
    """Replace the home folder with ~, and hide the user's name in any other path."""
    with suppress(RuntimeError):  # there is no home
        if (own := Path.home()) != own.parent:
            text = re.sub(rf"(?<![\w/\\]){re.escape(str(own))}(?![\w-])", "~", text)
    with suppress(OSError, KeyError, ImportError):  # there is no name
        name = re.compile(rf"(?i)(?<![^\W_]){re.escape(getpass.getuser())}(?![^\W_])")
        text = re.sub(r"[/\\].*", lambda path: name.sub("USER", path[0]), text)
    return text

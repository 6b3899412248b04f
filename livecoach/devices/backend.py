"""One thin adapter over RtMidi's two bindings: python-rtmidi, and supriya-midi on Windows or Python 3.13."""

import atexit
import ctypes
import importlib
import os
import re
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from functools import cache, partial
from pathlib import Path
from typing import Any, Literal, NamedTuple

from livecoach.errors import DeviceError

CLIENT = "livecoach"
APIS = {"coremidi": 1, "alsa": 2, "jack": 3, "winmm": 4}
BINDING = "supriya_midi" if sys.version_info >= (3, 13) or sys.platform == "win32" else "rtmidi"
"""python-rtmidi has no wheel for later Pythons, and on Windows needs a Visual C++ library that it does not bring."""
QUEUE_MESSAGES = 8192
"""The driver queues this many messages, and drops any more. That is many seconds of the busiest instrument."""

_ONE_THREAD = ThreadPoolExecutor(1, "midi")
"""CoreMIDI tells only the thread that made the first client of new devices, so one thread makes and asks them all."""
_ALSA_CLIENTS = Path("/proc/asound/seq/clients")

Direction = Literal["in", "out"]


class Port(NamedTuple):
    api: int
    full_name: str

    @property
    def name(self) -> str:
        """The name without the numbers that ALSA, JACK and Windows add, which change when a device is replugged."""
        numbers = {APIS["alsa"]: r" \d+:\d+$", APIS["jack"]: r"-\d\d(?=:)", APIS["winmm"]: r" \d+$"}
        return re.sub(numbers.get(self.api, "$^"), "", self.full_name)

    @property
    def is_through(self) -> bool:
        return bool(re.search(r"(?i)(?<![a-z])thr(ough|u)(?![a-z])", self.full_name))

    @property
    def is_cut_off(self) -> bool:
        """Whether ALSA says that the port feeds none of our clients, as after a replug too quick to be listed."""
        address = re.search(r" (\d+):(\d+)$", self.full_name)
        if self.api != APIS["alsa"] or not address:
            return False
        try:
            table = _ALSA_CLIENTS.read_text("utf-8", "replace")
        except OSError:
            return False
        ours = re.findall(rf'(?m)^Client +(\d+) : "{CLIENT}"', table)
        client = re.search(rf"(?m)^Client +{address[1]} :.*(\n .*)*", table)
        port = client and re.search(rf"(?m)^  Port +{address[2]} :.*(\n   .*)*", client[0])
        if not (ours and port):
            return False
        readers = re.findall(r"(\d+):\d+", "".join(re.findall(r"(?m)^ +Connecting To:(.*)", port[0])))
        return set(ours).isdisjoint(readers)


@cache
def _binding() -> Any:
    os.environ.setdefault("JACK_NO_START_SERVER", "1")
    if sys.platform == "linux" and BINDING == "supriya_midi":
        # supriya-midi's wheel carries a JACK library too old to talk to current servers. The system's, loaded
        # first, takes its place.
        with suppress(OSError):
            ctypes.CDLL("libjack.so.0", ctypes.RTLD_GLOBAL)
    try:
        return importlib.import_module(BINDING)
    except ImportError as error:
        cure = (
            "Install ALSA's library (on Debian: apt install libasound2)"
            if "asound" in str(error)
            else "Install livecoach again"
        )
        raise DeviceError(f"The MIDI library will not load: {error}. {cure}.") from None


@cache
def silence_c_libraries() -> None:
    """ALSA, JACK and PortAudio print to descriptor 2, which would soil the screen. Keep stderr for Python alone."""
    if os.name == "posix" and sys.stderr is sys.__stderr__ and sys.stderr:
        sys.stderr = sys.__stderr__ = os.fdopen(os.dup(2), "w", 1, sys.stderr.encoding, "backslashreplace")  # type: ignore[misc]
        _mute_descriptor_2()


def _mute_descriptor_2() -> None:
    with open(os.devnull, "wb") as nowhere:  # noqa: PTH123
        os.dup2(nowhere.fileno(), 2)


def _never_delete(client: object) -> None:
    """Keep a client past the program's end, and keep its binding from listing it then as a leak."""
    ctypes.pythonapi.Py_IncRef(ctypes.py_object(client))
    if sys.platform == "win32":
        atexit.register(_mute_descriptor_2)


class Client:
    """One RtMidi client. Each uses up a system resource until it is closed.

    An input is polled. With a callback the driver's thread runs Python, and closing the port then crashes or hangs.
    """

    def __init__(self, api: int, direction: Direction) -> None:
        binding = _binding()
        # RtMidi's ring keeps one place empty.
        kind = partial(binding.MidiIn, queue_size_limit=QUEUE_MESSAGES + 1) if direction == "in" else binding.MidiOut
        self.api = api
        self._complaint = ""
        try:
            self._client = _ONE_THREAD.submit(kind, getattr(binding, "RtMidiAPI", int)(api), CLIENT).result()
        except Exception as error:  # the bindings raise unrelated types
            raise DeviceError(str(error)) from None
        self._client.set_error_callback(self._note_error)
        if direction == "in":  # a message that was filtered out would take its share of the time with it
            self._client.ignore_types(False, False, False)

    def _note_error(self, _kind: object, text: str, _data: object = None) -> None:
        self._complaint = text

    def names(self) -> list[str]:
        return _ONE_THREAD.submit(lambda: [self._name(at) for at in range(self._client.get_port_count())]).result()

    def _name(self, at: int) -> str:
        """RtMidi's names are UTF-8, though a driver may cut one in mid-letter. python-rtmidi guesses otherwise."""
        try:
            name = self._client.get_port_name(at, None) if BINDING == "rtmidi" else self._client.get_port_name(at)
        except UnicodeDecodeError as error:
            name = error.object
        return name.decode(errors="replace") if isinstance(name, bytes) else name or ""

    def works(self) -> bool:
        """With no server, a JACK client may be made all the same, and complain when asked for its ports."""
        self.names()
        return not self._complaint

    def open(self, port: Port) -> None:
        self._complaint = ""
        try:
            self._client.open_port(self.names().index(port.full_name), CLIENT)
        except Exception as error:
            self._complaint = str(error)
        if self._complaint:
            self.close()
            raise DeviceError(
                f"Cannot open {port.name}. Close any other program that is using it, or plug it in again."
            )

    def open_virtual(self, name: str) -> None:
        self._client.open_virtual_port(name)

    def read(self) -> list[tuple[bytes, float]]:
        """Return the waiting messages, each with the driver's time since the one before.

        At most one queue's worth is read, so that a flood cannot hold up the caller.
        """
        waiting: list[tuple[bytes, float]] = []
        while len(waiting) < QUEUE_MESSAGES and (event := self._client.get_message()):
            waiting.append((bytes(event[0]), event[1]))
        return waiting

    def send(self, data: bytes) -> None:
        self._client.send_message(list(data))

    def close(self) -> None:
        self._complaint = ""
        try:
            self._client.close_port()
        except Exception as error:  # the device may be gone already
            self._complaint = repr(error)
        if self._complaint and self.api == APIS["winmm"]:
            # After an unplug RtMidi frees its buffers and stops half-way. Deleting it, even at exit, frees them again.
            _never_delete(self._client)
        else:
            self._client.delete()


class Ports:
    """Lists the ports of one MIDI system, or of all that work here."""

    def __init__(self, direction: Direction, api: str | None = None) -> None:
        binding = _binding()
        compiled = [int(each) for each in (getattr(binding, "get_compiled_apis", None) or binding.get_compiled_api)()]
        if api is not None and APIS.get(api.lower()) not in compiled:
            here = ", ".join(name for name, number in APIS.items() if number in compiled)
            raise DeviceError(f"There is no MIDI system called {api} on this computer. Choose from {here}.")
        self._clients = []
        for number in [APIS[api.lower()]] if api else [number for number in APIS.values() if number in compiled]:
            with suppress(DeviceError):
                client = Client(number, direction)
                if client.works():
                    self._clients.append(client)
                else:
                    client.close()
        if not self._clients:
            raise DeviceError(
                "No MIDI system is running. On Linux, install alsa-utils and run `sudo modprobe snd-seq`, or start"
                " JACK."
            )

    def listed(self) -> list[Port]:
        ports = [Port(client.api, name) for client in self._clients for name in client.names()]
        return [port for port in ports if port.full_name and not re.match(rf"{CLIENT}(-\d+)?:{CLIENT}", port.full_name)]

    def close(self) -> None:
        for client in self._clients:
            client.close()
        self._clients = []

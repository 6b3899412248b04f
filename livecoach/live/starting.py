"""Find something to listen to. A device that is missing is waited for, or done without."""

import warnings
from collections.abc import Callable
from pathlib import Path

from livecoach.devices.backend import APIS
from livecoach.devices.inputs import PortSource, input_names
from livecoach.devices.news import Status
from livecoach.devices.source import Source
from livecoach.errors import CoachWarning, DeviceError
from livecoach.music.instruments import Instrument

_RETRY_S = 2.0


class NoMidi(Source):
    """Stands in for a port while no MIDI system is running, and watches for an input to appear."""

    def __init__(self, reason: str, wanted: str | None, api: str | None) -> None:
        super().__init__()
        self._reason, self.wanted, self._api = reason, wanted, api
        self.on_midi: Callable[[], None] = lambda: None

    def _run(self) -> None:
        self._deliver(Status("waiting", self._reason))
        while not self._stopping.wait(_RETRY_S):
            if input_names(self._api):
                self.on_midi()


def port_or_stand_in(wanted: str | None, api: str | None, remembered: str) -> Source:
    try:
        return PortSource(wanted, api, remembered)
    except DeviceError as error:
        if api and api.lower() not in APIS:  # waiting will not cure a mistyped name
            raise
        return NoMidi(str(error), wanted, api)


def microphone(asked: str | None, remembered: str, instrument: Instrument, keep: Path | None = None) -> Source | None:
    """Open the microphone asked for, or else the one remembered. If the remembered one has gone, only warn."""
    if not asked and (not remembered or instrument.polyphonic):
        return None
    from livecoach.live.microphone import MicSource  # it loads numpy

    try:
        return MicSource(asked or remembered, instrument, keep)
    except DeviceError as error:
        if asked:
            raise
        text = f"Looking for a MIDI instrument, since the microphone you used last cannot be opened. {error}"
        warnings.warn(text, CoachWarning, stacklevel=1)
        return None

"""The sounds that a sitting makes: the metronome and passages played back, and the output that they share."""

import time
from collections.abc import Callable
from contextlib import suppress

from livecoach.devices.outputs import MidiOutput, Output, Playback, means_speakers
from livecoach.devices.sound import Recorded
from livecoach.devices.speakers.client import Speakers
from livecoach.errors import DeviceError
from livecoach.live.metronome import Metronome
from livecoach.music.instruments import PipeSound
from livecoach.music.note import Message

LEAD_S = 0.3
"""Playback begins this long after it is asked for, so that the output can get ready."""
_RETRY_S = 3.0
"""Speakers that would not open are left this long, since each try holds up the coaching."""


class SoundOutput:
    def __init__(
        self,
        output_name: str,
        api: str | None,
        complain: Callable[[str], None],
        pipe_sound: PipeSound = "chanter",
        speakers: Speakers | None = None,
    ) -> None:
        """Any `speakers` that are open already are shared, and are left for their owner to close."""
        self._name, self._api, self._complain, self._pipe_sound = output_name, api, complain, pipe_sound
        self._midi: MidiOutput | None = None
        self._speakers = self._borrowed = speakers
        if speakers:
            speakers.complain = complain
        self._failure, self._retry_s = "", 0.0
        self._clicks: Playback | None = None
        self._passage: Playback | None = None

    @property
    def playing(self) -> bool:
        return self._passage is not None and self._passage.playing

    def choose(self, name: str) -> None:
        self.hush()
        self.click(None, 0)
        if self._midi:
            self._midi.close()
        self._name, self._midi = name, None

    def sound_like(self, pipe_sound: PipeSound) -> None:
        self._pipe_sound = pipe_sound
        if self._speakers:
            self._speakers.pipe_sound = pipe_sound

    def open(self) -> MidiOutput | Speakers | None:
        """Return the output that is chosen, or say why it cannot be had."""
        try:
            if means_speakers(self._name):
                return self._open_speakers()
            self._midi = self._midi or MidiOutput(self._name, self._api)
        except DeviceError as error:
            self._complain(str(error))
        return self._midi

    def click(self, metronome: Metronome | None, zero_s: float) -> None:
        """Start the metronome's clicks, or stop them with None. Open the output first, or the first click is late."""
        if self._clicks:
            self._clicks.stop()
        output = self._speakers if means_speakers(self._name) else self._midi
        self._clicks = Playback(output, metronome.clicks(), zero_s, self._finished) if metronome and output else None

    def play(self, messages: list[Message], sounding: Callable[[bool], None] = lambda _: None) -> bool:
        """Play a passage, and return whether there is an output for it. `sounding` is told when it starts and stops."""

        def done(failure: str | None) -> None:
            self._finished(failure)
            sounding(False)

        self.hush()
        if output := self._open_for(messages):
            sounding(True)
            self._passage = Playback(output, messages, time.perf_counter() + LEAD_S, done)
        return output is not None

    def toggle(self, messages: list[Message]) -> None:
        if self.playing:
            self.hush()
        elif messages:
            self.play(messages)

    def hush(self) -> None:
        if self._passage:
            self._passage.stop()

    def close(self) -> None:
        self.choose(self._name)
        if self._speakers and self._speakers is not self._borrowed:
            self._speakers.close()
            self._speakers = None

    def _open_for(self, messages: list[Message]) -> Output | None:
        """The player's own sound goes to the speakers, if there are any, whichever output is chosen."""
        if isinstance(messages, Recorded):
            with suppress(DeviceError):
                return self._open_speakers()
        return self.open()

    def _open_speakers(self) -> Speakers:
        if not (self._speakers and self._speakers.is_open):
            if self._failure and time.monotonic() < self._retry_s:
                raise DeviceError(self._failure)
            try:
                self._speakers = Speakers(self._pipe_sound)
            except DeviceError as error:
                self._failure, self._retry_s = str(error), time.monotonic() + _RETRY_S
                raise
            self._speakers.complain = self._complain
        return self._speakers

    def _finished(self, failure: str | None) -> None:
        if failure:
            self._complain(failure)

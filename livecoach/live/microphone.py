"""A microphone as a source of notes."""

from collections import deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, closing
from dataclasses import replace
from itertools import groupby
from pathlib import Path

import numpy as np

from livecoach.audio.frames import LevelMeter
from livecoach.audio.gaps import Block, Gap, GapFinder
from livecoach.audio.readings import NO_SIGNAL, Heard
from livecoach.devices.microphone import Microphone
from livecoach.devices.news import Meters, Status, Tick
from livecoach.devices.privacy import only_silence
from livecoach.devices.source import TICK_S, Source
from livecoach.diagnosis.feedback import Hint
from livecoach.errors import DeviceError, FileError
from livecoach.formats.sound import reader as audio
from livecoach.library.recognisers import LEVEL_ADVICE, nothing_heard, recogniser_for, remember
from livecoach.music.instruments import Instrument
from livecoach.music.log_marks import SoundMark
from livecoach.music.note import Message, Note
from livecoach.review.own_sound import LONGEST_FILLED_S

KEEPS_BREAKING = (
    "The sound keeps breaking up, and the playing near each break is not judged. Close other programs, or try another"
    " microphone."
)

_PATIENCE_S = 8.0
"""How long to listen before saying that nothing is heard."""
_RETRY_S = 2.0
_CLOCK_PULL = 0.002
"""The share of the gap to the sound card's clock that ours closes with each block."""
_ZEROS_S = 2.0
"""A working microphone may send exact zeros as it opens, but not for this long."""
_PLAYBACK_TAIL_S = 0.35
"""Our own playback goes on this long after it has been sent: in the output's buffers, and in the room. Chosen."""
_MANY_GAPS, _MANY_GAPS_WITHIN_S = 3, 60.0


class MicSource(Source):
    """A source whose clock counts samples, lost ones too.

    The sound itself is kept only if `keep` names a file for it.
    """

    def __init__(self, device: str, instrument: Instrument, keep: Path | None = None) -> None:
        super().__init__()
        self._microphone, self._instrument, self._keep = Microphone(device), instrument, keep
        self._recogniser = recogniser_for(instrument, self._microphone.rate)
        self._meter = LevelMeter(self._microphone.rate)
        self.name = self._microphone.name
        self._gaps = GapFinder(self._microphone.rate)
        self._gaps_at_s: deque[float] = deque(maxlen=_MANY_GAPS)
        self._heard_s = self._zeros_s = self._deaf_until_s = 0.0
        self._patient_until_s = _PATIENCE_S
        self._start_s = 0.0
        """When the recogniser's own clock began."""
        self._said: set[str] = set()
        if keep and (keep.exists() or keep.suffix.lower() != ".wav" or not keep.parent.is_dir()):
            raise FileError(f"Cannot keep the sound in {keep}. Name a new .wav file in a folder that exists.")
        self.sound_file = keep

    def _run(self) -> None:
        with ExitStack() as stack:
            keep = self._keeper(stack)
            while not self._stopping.is_set():
                try:
                    with closing(self._microphone.blocks()) as blocks:
                        self._listen(blocks, keep)
                except DeviceError as error:
                    self._deliver(Status("waiting", str(error)))
                    self._stopping.wait(_RETRY_S)
        self._finish()

    def _finish(self) -> None:
        remember(self._recogniser)
        self._tell(self._recogniser.finish())

    def _keeper(self, stack: ExitStack) -> Callable[[np.ndarray], None]:
        writer = None

        def keep(block: np.ndarray) -> None:
            nonlocal writer
            try:
                if self._keep:
                    writer = writer or stack.enter_context(audio.open_wav(str(self._keep), self._microphone.rate))
                    writer.writeframes(audio.pcm(block))
            except OSError as error:
                self._say(f"The sound is no longer being kept in {self._keep}: {error.strerror}.")
                self._keep = None
                stack.pop_all()

        return keep

    def _listen(self, batches: Iterator[list[Block]], keep: Callable[[np.ndarray], None]) -> None:
        ticked_s = None
        for batch in batches:
            if self._stopping.is_set():
                return
            is_first = not self._heard_s
            if not self._take([piece for block in batch for piece in self._gaps.push(block)], keep):
                continue
            if ticked_s is None:
                self._deliver(Status("listening", self.name))
            # The metronome keeps to the sound card's clock.
            self.zero_s += (1 if is_first else _CLOCK_PULL) * (self.now_s() - self._heard_s)
            if ticked_s is None or self._heard_s - ticked_s >= 2 * TICK_S:
                ticked_s = self._heard_s
                self._report()

    def _take(self, pieces: list[np.ndarray | Gap], keep: Callable[[np.ndarray], None]) -> bool:
        """Hear the pieces, and return whether there were any. Unbroken sound is heard in one go, which is quicker."""
        for is_gap, run in groupby(pieces, lambda piece: isinstance(piece, Gap)):
            if is_gap:
                self._bridge(sum(gap.length_s for gap in run if isinstance(gap, Gap)), keep)
            else:
                samples = np.concatenate(list(run))
                self._meter.push(samples)
                self._zeros_s = 0.0 if samples.any() else self._zeros_s + len(samples) / self._microphone.rate
                self._hear(samples, keep)
        return bool(pieces)

    def _hear(self, samples: np.ndarray, keep: Callable[[np.ndarray], None]) -> None:
        rate, start_s = self._microphone.rate, self._heard_s
        self._heard_s += len(samples) / rate
        keep(samples)
        if self.deaf():
            self._deaf_until_s = self._heard_s + _PLAYBACK_TAIL_S
            self._patient_until_s = self._deaf_until_s + _PATIENCE_S
        if self._deaf_until_s > start_s:
            samples = samples * (np.arange(len(samples)) > (self._deaf_until_s - start_s) * rate)
        self._tell(self._recogniser.push(samples))

    def _tell(self, heard: Sequence[Heard]) -> None:
        for each in heard:
            if isinstance(each, Message):
                self._deliver(each._replace(time_s=self._start_s + each.time_s))
                continue
            if isinstance(each, Note):
                self._said.add(nothing_heard(self._instrument))
            self._deliver(replace(each, onset_s=self._start_s + each.onset_s))

    def _bridge(self, length_s: float, keep: Callable[[np.ndarray], None]) -> None:
        """Mark the gap, ahead of any note that it has spoiled, and let its time pass."""
        end_s = self._heard_s + length_s
        self.sound_gaps_s += ((self._heard_s, end_s),)
        self._deliver(SoundMark.LOST.at(self._heard_s))
        self._deliver(SoundMark.LOST.at(end_s))
        self._hear(np.zeros(round(min(length_s, LONGEST_FILLED_S) * self._microphone.rate), np.float32), keep)
        if length_s > LONGEST_FILLED_S:  # as after a laptop's sleep: listening begins anew
            self._finish()
            self._recogniser = recogniser_for(self._instrument, self._microphone.rate)
            self._start_s = self._heard_s = end_s
        self._gaps_at_s.append(end_s)
        if len(self._gaps_at_s) == _MANY_GAPS and end_s - self._gaps_at_s[0] < _MANY_GAPS_WITHIN_S:
            self._say(KEEPS_BREAKING)

    def _report(self) -> None:
        level = self._meter.level
        if level.warning == "too quiet" and self._zeros_s >= _ZEROS_S:
            level = level._replace(warning=NO_SIGNAL)
        self._deliver(Meters(level, self._recogniser.reading))
        self._deliver(Tick(self._start_s + self._recogniser.certain_until_s))
        if level.warning == NO_SIGNAL:
            self._say(only_silence())
            self._patient_until_s = self._heard_s + _PATIENCE_S
        elif level.warning == "too loud" or self._heard_s > self._patient_until_s:
            self._say(LEVEL_ADVICE.get(level.warning) or nothing_heard(self._instrument))

    def _say(self, text: str) -> None:
        if text not in self._said:
            self._said.add(text)
            self._deliver(Hint(text))

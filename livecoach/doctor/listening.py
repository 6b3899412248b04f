"""Listen to a source for a few seconds, with no coaching, and say how it went."""

import time
from contextlib import suppress
from dataclasses import dataclass
from queue import Empty, SimpleQueue
from typing import TypeVar

from livecoach.audio.readings import NO_SIGNAL
from livecoach.devices.news import Meters, Status
from livecoach.devices.privacy import only_silence
from livecoach.devices.source import Delivery, Source
from livecoach.doctor.verdict import FAILS, FEWEST_NOTES, PLAY_MORE, UNKNOWN, WORKS, Checkup
from livecoach.engine.config import EngineConfig
from livecoach.library.recognisers import LEVEL_ADVICE, nothing_heard
from livecoach.live.microphone import KEEPS_BREAKING
from livecoach.music.log_marks import SoundMark, read_mark
from livecoach.music.note import DOUBTFUL, Message, Note, plain_name

T = TypeVar("T")
_POLL_S = 0.1
_CLEAR_SHARE = 0.6
"""If less than this share of the notes is heard clearly, much would go unjudged. Chosen."""
_UNCLEAR = "Many notes were unclear, and would not be judged. Move nearer the microphone, or to a room with less echo."


@dataclass
class Trial:
    items: list[Delivery]

    def every(self, kind: type[T]) -> list[T]:
        return [item for item in self.items if isinstance(item, kind)]

    @property
    def listened_to(self) -> str:
        """The name of the last input that opened, or "" if none did."""
        return next((status.text for status in reversed(self.every(Status)) if status.state == "listening"), "")

    @property
    def trouble(self) -> str | None:
        """Why the source was not listening at the end."""
        statuses = self.every(Status)
        if not statuses or statuses[-1].state == "listening":
            return None
        return statuses[-1].text


def listen(source: Source, seconds: float) -> Trial:
    """Listen for `seconds` from the first MIDI note, having waited up to as long for it. Ctrl-C ends it early."""
    queue: SimpleQueue[Delivery] = SimpleQueue()
    items: list[Delivery] = []
    source.start(queue.put)
    until_s, has_begun = time.monotonic() + seconds, False
    with suppress(KeyboardInterrupt):
        while time.monotonic() < until_s:
            with suppress(Empty):
                items.append(item := queue.get(timeout=_POLL_S))
                if not has_begun and isinstance(item, Message) and item.starts_note:
                    until_s, has_begun = time.monotonic() + seconds, True
    source.stop()
    # A microphone gives up its last notes as it closes. What a port sends then is its own, and not the instrument's.
    items += [item for _ in range(queue.qsize()) if isinstance(item := queue.get(), Note)]
    return Trial(items)


def of_sound(trial: Trial, config: EngineConfig) -> Checkup:
    """Judge what was heard from a microphone, or from a sound file, which has no meters."""
    notes, meters = trial.every(Note), trial.every(Meters)
    warnings = {each.level.warning for each in meters}
    if meters and meters[-1].level.warning == NO_SIGNAL:
        return Checkup({"Level": "the samples are exactly zero"}, FAILS, [only_silence()])
    clear = sum(note.certainty >= DOUBTFUL for note in notes)
    gaps = sum(read_mark(message) is SoundMark.LOST for message in trial.every(Message)) // 2
    seen = {"Notes": f"{len(notes)}, of which {clear} were clear" if notes else "none"}
    if notes and not config.instrument.scale:
        seen["Range"] = f"{plain_name(min(n.midi for n in notes))} to {plain_name(max(n.midi for n in notes))}"
    if tuners := [each.tuner for each in meters if each.tuner]:
        seen["Low A"] = f"{tuners[-1].low_a_hz:.0f} Hz"
    if meters:
        seen["Level"] = f"peaks at {max(each.level.peak_db for each in meters):.0f} dB"
        seen["Gaps"] = str(gaps or "none")
    advice = [LEVEL_ADVICE["too loud"]] if "too loud" in warnings else []
    if gaps > 1:
        return Checkup(seen, FAILS, [KEEPS_BREAKING, *advice])
    if not notes:
        cure = LEVEL_ADVICE["too quiet"] if "too quiet" in warnings else nothing_heard(config.instrument)
        return Checkup(seen, UNKNOWN, [cure])
    if len(notes) < FEWEST_NOTES:
        return Checkup(seen, UNKNOWN, [f"Too few notes were heard. {PLAY_MORE}", *advice])
    if clear < _CLEAR_SHARE * len(notes):
        return Checkup(seen, UNKNOWN, advice or [_UNCLEAR])
    return Checkup(seen, WORKS, advice)

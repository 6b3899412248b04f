"""What every source of playing has in common: a port, a microphone or a replayed file."""

import threading
import time
from collections import defaultdict
from collections.abc import Callable, Sequence
from pathlib import Path

from livecoach.devices.news import Meters, Status, Tick
from livecoach.diagnosis.feedback import Hint
from livecoach.midi.controllers import Controllers
from livecoach.music.note import Message, Note, NoteStart, time_of

TICK_S = 0.04


Delivery = Message | Note | NoteStart | Tick | Status | Meters | Hint
"""All that a source delivers."""


class Source:
    """Delivers items from a thread of its own, until stopped."""

    name = ""
    sound_file: Path | None = None
    """Where the source's sound is kept, if anywhere. The file's clock is the source's."""
    sound_gaps_s: tuple[tuple[float, float], ...] = ()
    """For each gap in the sound, when it was lost and when it came back."""

    def __init__(self) -> None:
        self.zero_s = time.perf_counter()
        """The perf_counter reading at which this source's clock began."""
        self._stopping = threading.Event()
        self._thread = threading.Thread(target=self._run, name="source", daemon=True)
        self._deliver: Callable[[Delivery], None] = lambda _: None
        self.thru: Callable[[list[Message]], None] | None = None
        """If set, `thru` is also given the MIDI messages, in the batches that they came in, timed by perf_counter."""
        self.deaf: Callable[[], bool] = lambda: False
        """`deaf` returns True while our own playing is on the speakers, which a microphone must not take for notes."""
        self.has_metronome = False
        """While the metronome runs, even the first note after a long silence must be timed closely."""
        self.controllers: defaultdict[str, Controllers] = defaultdict(Controllers)
        """Each input's controllers, by name.

        The next source inherits them: an instrument may send its bend range only once.
        """

    def now_s(self) -> float:
        return time.perf_counter() - self.zero_s

    def start(self, deliver: Callable[[Delivery], None]) -> None:
        self._deliver = deliver
        self._thread.start()

    def stop(self) -> None:
        self._stopping.set()
        if self._thread.is_alive():
            self._thread.join(2)

    def _run(self) -> None:
        raise NotImplementedError


class Replay(Source):
    """Plays a recording in. Its times are kept whatever the speed, so the coaching is the same."""

    def __init__(self, name: str, items: Sequence[Message | Note], speed: float = 1.0) -> None:
        super().__init__()
        starts = [NoteStart(item.onset_s, item.midi, item.velocity) for item in items if isinstance(item, Note)]
        self.name, self._speed = name, speed
        self._items: list[Message | Note | NoteStart] = sorted(
            [*items, *starts], key=lambda item: round(time_of(item), 6)
        )

    def now_s(self) -> float:
        return super().now_s() * self._speed

    def _run(self) -> None:
        self.zero_s = time.perf_counter()
        self._deliver(Status("listening", self.name))
        for item in self._items:
            while (wait_s := (time_of(item) - self.now_s()) / self._speed) > 0:
                if self._stopping.wait(min(wait_s, TICK_S)):
                    return
                if wait_s > TICK_S:
                    self._deliver(Tick(min(self.now_s(), time_of(item))))
            if self._stopping.is_set():
                return
            self._deliver(item)
            if (thru := self.thru) and isinstance(item, Message):
                thru([Message(self.zero_s + item.time_s / self._speed, item.data)])
        self._deliver(Status("ended", f"End of {self.name}"))

"""The feedback on the latest playing: all since the tune or drill was changed, or the player took a long rest."""

from collections import deque

from livecoach.diagnosis.feedback import Feedback
from livecoach.events import LabelledNote, Position, TuneChosen
from livecoach.live.events import Event, SittingBegan

LONG_REST_S = 20.0
"""A rest this long begins new playing. A shorter stop may be to think, or to find the place. Chosen."""
MOST_FEEDBACK = 30_000
"""The most feedback that is kept, which is about half an hour's."""


class JustPlayed:
    def __init__(self) -> None:
        self._chosen = self._played_to = TuneChosen(None)
        self._kept: deque[Feedback] = deque(maxlen=MOST_FEEDBACK)
        self._last_s: float | None = None
        """When the last note ended."""

    @property
    def has_notes(self) -> bool:
        return self._last_s is not None

    def feedback(self) -> list[Feedback]:
        return [self._played_to, *self._kept]

    def take(self, event: Event) -> None:
        match event:
            case SittingBegan():
                self._kept.clear()
                self._last_s = None
            case TuneChosen():
                self._chosen = event  # what was played before is kept until there is something newer
            case LabelledNote():
                self._hear(event)
            case Position():
                pass
            case _ if isinstance(event, Feedback):
                self._kept.append(event)

    def _hear(self, note: LabelledNote) -> None:
        has_rested = self._last_s is not None and note.onset_s - self._last_s > LONG_REST_S
        if has_rested or self._chosen is not self._played_to:
            self._kept.clear()
            self._played_to = self._chosen
        self._last_s = max(note.end_s, self._last_s or note.end_s)
        if note.settled:
            self._kept.append(note)

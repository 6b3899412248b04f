"""The latest updates, kept for a display that is opened in the middle of a sitting."""

import threading
from collections import deque

from livecoach.devices.news import Meters, Status
from livecoach.events import TuneChosen
from livecoach.live import events
from livecoach.live.events import Event, Update
from livecoach.live.runner import Subscriber

KEPT_UPDATES = 3000
"""The backlog keeps this many updates, which is a few minutes of playing. Chosen."""
_STANDING = (
    events.SittingBegan, events.Controls, Status, TuneChosen, events.PlanStep, events.PlanEnded, events.ScaleProgress,
    events.Demonstrating, events.Awaiting, events.Suggestion,
)  # fmt: skip
"""An event of one of these types holds until the next of its type, however long ago it was sent."""


class Backlog:
    """A subscriber that keeps its updates until there is a display to hand them to."""

    def __init__(self, kept: int = KEPT_UPDATES) -> None:
        self._kept = kept
        self._standing: dict[type, Event] = {}
        """The latest event of each lasting type among the updates that are no longer kept, oldest first."""
        self._recent: deque[Update] = deque()
        self._display: Subscriber | None = None
        self._lock = threading.Lock()

    def __call__(self, update: Update) -> None:
        with self._lock:
            if self._display:
                self._display(update)
            elif any(not isinstance(event, Meters) for event in update.events):
                self._keep(update)

    def hand_to(self, display: Subscriber) -> list[Update]:
        """Return the updates so far. All that come after them go to the display."""
        with self._lock:
            self._display = display
            recent, self._recent = self._recent, deque()
        return [Update(0.0, (), tuple(self._standing.values())), *recent]

    def _keep(self, update: Update) -> None:
        self._recent.append(update)
        if len(self._recent) > self._kept:
            for event in self._recent.popleft().events:
                if isinstance(event, _STANDING):
                    self._standing.pop(type(event), None)
                    self._standing[type(event)] = event

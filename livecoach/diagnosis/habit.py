"""A habit is named once. After that its detector goes on saying which notes show it, so that none is praised."""

from collections import deque

from livecoach.diagnosis.feedback import Finding, Lapse


class Habit:
    def __init__(self, chances: int) -> None:
        """`chances` is how many of the habit's latest chances to show the detector judges it by."""
        self.is_named = False
        self._shown_s: deque[tuple[float, float] | None] = deque(maxlen=chances)

    def hear(self, since_s: float, until_s: float, *, shows: bool) -> None:
        """Record a stretch of time in which the habit could have shown, and whether it did."""
        self._shown_s.append((since_s, until_s) if shows else None)

    def confirm(self, finding: Finding) -> list[Finding | Lapse]:
        """Name the habit if it is new, and give a lapse for each showing that has not had one."""
        lapses = [Lapse(*times_s, finding) for times_s in self._shown_s if times_s]
        named, self.is_named = [] if self.is_named else [finding], True
        self._shown_s.clear()
        return [*named, *lapses]

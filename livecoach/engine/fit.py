"""Decide whether the playing is the chosen tune at all, for both pipes and keyboards."""

from livecoach.events import FitToTune

IN_PLACE_CREDIT = 1.0
"""A note out of place adds 1 to the suspicion, and one in place takes this much off. Chosen."""
RETURN_NOTES, RETURN_PENALTY = 12, 3
"""A tune that was given up returns at this score. A note in place adds 1, and any other costs the penalty. Chosen."""
TRUSTED_SHARE = 0.3
"""Once the suspicion passes this share of its limit, no place in the score is reported as sure. Chosen."""


class TuneFit:
    """A running sum of the evidence against the tune; or, while the tune is given up, of the evidence for it."""

    def __init__(self, limit: float, first_limit: float | None = None) -> None:
        """`first_limit` holds in place of `limit` until the playing has once been surely the tune."""
        self._limits = first_limit or limit, limit
        self._evidence, self.fits, self._in_place = 0.0, True, 0

    @property
    def state(self) -> tuple[float, bool, int]:
        """All that the fit has learned, which a caller can save and put back."""
        return self._evidence, self.fits, self._in_place

    @state.setter
    def state(self, state: tuple[float, bool, int]) -> None:
        self._evidence, self.fits, self._in_place = state

    @property
    def _limit(self) -> float:
        return self._limits[self._in_place >= RETURN_NOTES]

    @property
    def is_trusted(self) -> bool:
        return self.fits and self._evidence <= TRUSTED_SHARE * self._limit

    def take(self, time_s: float, index: int | None, *, in_place: bool | None, sure: bool) -> FitToTune:
        """`in_place` is whether the note followed on as written, or None if it says nothing either way."""
        if in_place is not None and self.fits:
            self._evidence = max(0.0, self._evidence + (-IN_PLACE_CREDIT if in_place else 1))
            self._in_place = min(RETURN_NOTES, self._in_place + (not self._evidence))
        elif in_place is not None:
            self._evidence = max(0.0, self._evidence + (1 if in_place else -RETURN_PENALTY))
        if self._evidence >= (self._limit if self.fits else RETURN_NOTES):
            self.fits, self._evidence = not self.fits, 0.0
        return FitToTune(time_s, index if self.fits else None, sure and self.is_trusted, self.fits)

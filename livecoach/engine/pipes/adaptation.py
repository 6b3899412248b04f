"""Let the mixture of note lengths follow a player who has no fitted profile."""

from array import array

from livecoach.models.mixture import Mixture
from livecoach.models.mixture_fit import adapt
from livecoach.models.profile import Profile

ADAPT_AFTER_NOTES = 32
"""The mixture stays as it is for this many notes. Chosen."""
ADAPT_EVERY_NOTES = 8
"""Once it adapts, the mixture takes a step every time this many notes have passed. Chosen."""
ADAPT_TO_NOTES = 256
"""The mixture steps towards this many of the latest note lengths. Chosen."""


class AdaptingMixture:
    """A step of EM is slow, so one that is due waits for `catch_up`, or until the mixture is next wanted."""

    def __init__(self, profile: Profile) -> None:
        self._lengths_s = array("d")
        self._count = 0
        self.restart(profile)

    def restart(self, profile: Profile) -> None:
        """Begin again from a profile's mixture, keeping the lengths heard."""
        self._mixture, self._fitted = profile.mixture, bool(profile.tap_s)
        self.is_due = False

    def hear(self, length_s: float) -> None:
        self.catch_up()
        self._lengths_s.append(length_s)
        self._count += 1
        if self._count % ADAPT_EVERY_NOTES == 0:
            del self._lengths_s[:-ADAPT_TO_NOTES]
            self.is_due = self._count > ADAPT_AFTER_NOTES and not self._fitted

    def catch_up(self) -> None:
        if self.is_due:
            self._mixture, self.is_due = adapt(self._mixture, self._lengths_s), False

    def current(self) -> Mixture:
        self.catch_up()
        return self._mixture

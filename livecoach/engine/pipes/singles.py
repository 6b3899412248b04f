"""Tell a lifted gracenote from a strike.

A gracenote above its melody note is lifted. A gracenote below is nearly always written as a strike, but settings write
a few either way, such as the High G between two High As. Those few are named as the scores usually name them, unless
this player keeps making them as light as a lifted gracenote, or as heavy as a strike.
"""

import math
from collections import Counter, defaultdict
from functools import cache

from livecoach.engine.pipes.lengths_parameters import GRACE_VARIANCE
from livecoach.models.priors import Priors
from livecoach.models.window import SHORTEST_NOTE_S
from livecoach.music import chanter, embellishments
from livecoach.music.embellishments import EXPERT_S, FORMS, Form, Weight

MOST_EVIDENCE_NATS = 4.0
"""A player's own way of playing a gracenote weighs at most this much against how scores write it. Chosen."""
TAP_MEMORY_NOTES = 50
"""The length of a lifted gracenote is the mean of about this many of the latest. Chosen."""
UNSEEN_STRIKES = 1
"""This count is added to the times that scores write a NoteTriple as a strike. Chosen."""
UNSEEN_GRACENOTES = 0.1
"""This count is added to the times that scores write a NoteTriple as a lifted gracenote. Chosen."""

_HEAVIER = math.log(EXPERT_S[Weight.STRUCK] / EXPERT_S[Weight.TAP])

NoteTriple = tuple[int | None, int, int]
"""The degrees of a melody note, a gracenote, and the next melody note."""


class Singles:
    def __init__(self, priors: Priors) -> None:
        self._written: Counter[tuple[NoteTriple, str]] = Counter()
        for (_, before, token, target), count in priors.moves.items():
            if (form := FORMS.get(token)) and len(form.degrees) == 1:
                self._written[(before, form.degrees[0], target), form.family] += count
        self._evidence: dict[NoteTriple, float] = defaultdict(float)
        self._log_tap, self._taps = 0.0, 0

    def name(self, before: int | None, grace: int, target: int, length_s: float) -> Form:
        turn, log_length = (before, grace, target), math.log(max(length_s, SHORTEST_NOTE_S))
        if grace > target:
            self._taps += 1
            self._log_tap += (log_length - self._log_tap) / min(self._taps, TAP_MEMORY_NOTES)
        elif self._taps:
            evidence = self._evidence[turn] + (log_length - self._log_tap - _HEAVIER / 2) * _HEAVIER / GRACE_VARIANCE
            self._evidence[turn] = max(-MOST_EVIDENCE_NATS, min(MOST_EVIDENCE_NATS, evidence))
        struck = grace < target and self._strike_nats(turn) + self._evidence[turn] > 0
        return _form(grace, target if struck else chanter.LG)

    def _strike_nats(self, turn: NoteTriple) -> float:
        """The log odds that a score writes the gracenote of these three notes as a strike."""
        strikes, gracenotes = self._written[turn, "strike"], self._written[turn, "gracenote"]
        return math.log((strikes + UNSEEN_STRIKES) / (gracenotes + UNSEEN_GRACENOTES))


@cache
def _form(grace: int, target: int) -> Form:
    return embellishments.split((grace,), target)[0]

"""Find a voice's ornaments with no score, by a Markov chain over the three-note window's evidence.

Length says little here, since a gracenote is hardly shorter than a note of a run. What tells is shape, as in the
alternation of a trill, and being quicker than the notes round about.
"""

import math
from collections import deque

from livecoach.engine.keyboard import ornaments_parameters as tuned
from livecoach.engine.keyboard.voices import KeyPress, line_from
from livecoach.models import window
from livecoach.models.mixture import Mixture
from livecoach.models.window import IntervalPriors

MELODY, GRACE, SHAKE = _STATES = range(3)
_MOVES = [[math.log(p) for p in row] for row in tuned.MOVE_PROBABILITIES]


def _log_normal(value: float, middle: float, spread: float) -> float:
    return -0.5 * (math.log(value / middle) / spread) ** 2 - math.log(spread)


def _is_step(one: KeyPress | None, other: KeyPress | None) -> bool:
    return one is not None and other is not None and 0 < abs(one.midi - other.midi) <= tuned.STEP_SEMITONES


def _alternation(note: KeyPress) -> int:
    """How many notes there are in the stretch round this one that goes to and fro between it and the next."""
    if not note.after or not _is_step(note, note.after):
        return 0
    count = 2
    for way, near, far in (("before", note, note.after), ("after", note.after, note)):
        while count < len(tuned.ALTERNATION_LOG_ODDS) and (beyond := getattr(near, way)) and beyond.midi == far.midi:
            if abs(beyond.onset_s - near.onset_s) > tuned.LONGEST_SHAKE_GAP_S:
                break
            count, near, far = count + 1, beyond, near
    return min(count, len(tuned.ALTERNATION_LOG_ODDS) - 1)


def _in_passage(note: KeyPress) -> bool:
    """Whether the notes that follow go on at the same pace, so that this is a run and leads to nothing."""
    line = line_from(note, tuned.PASSAGE_NOTES)
    gaps_s = [gap_s for each in line if (gap_s := each.gap_s)]
    return (
        len(gaps_s) == tuned.PASSAGE_NOTES
        and max(gaps_s) < tuned.PASSAGE_GAP_RATIO * gaps_s[0]
        and _alternation(line[tuned.PASSAGE_SHAKE_AT]) < tuned.PASSAGE_SHAKE_NOTES
    )


def _as_melody(gap_s: float, paces_s: list[float]) -> float:
    """The log likelihood of a quick melody note's gap, which mostly keeps to one of the recent paces."""
    lately = sum(math.exp(_log_normal(gap_s, pace_s, tuned.PACE_SPREAD)) for pace_s in paces_s) / len(paces_s)
    otherwise = math.exp(_log_normal(gap_s, tuned.ANY_PACE_S, tuned.ANY_PACE_SPREAD))
    return math.log(tuned.PACE_SHARE * lately + (1 - tuned.PACE_SHARE) * otherwise)


def _goes_back(note: KeyPress) -> bool:
    """Whether a note has the pitch of the last note but one in its voice."""
    return note.before is not None and note.before.before is not None and note.before.before.midi == note.midi


class Ornaments:
    def __init__(self, intervals: IntervalPriors, mixture: Mixture) -> None:
        self._intervals, self.mixture = intervals, mixture
        self._states: dict[int, tuple[int, str]] = {}
        """For the latest voices: the state of the last settled note, and the ornament that it was in."""
        self._gaps: deque[float] = deque(maxlen=tuned.REMEMBERED_GAPS)

    def window(self, note: KeyPress) -> float:
        """MacLean's posterior probability that a note is a gracenote, going by its neighbours in its voice."""
        if not note.after:
            return 0.0
        return window.posterior(self.mixture, *self._priors(note, note.after), note.after.onset_s - note.onset_s).grace

    def _priors(self, note: KeyPress, after: KeyPress) -> tuple[float, float]:
        """The chances that a note is a gracenote and that it is melody, from the intervals on either side."""
        return self._intervals.joint(note.midi - note.before.midi if note.before else 0, after.midi - note.midi)

    def _evidence(self, note: KeyPress, paces_s: list[float]) -> tuple[float, float, float]:
        """The log likelihood of each state, against that of melody."""
        if not note.after or (gap_s := note.after.onset_s - note.onset_s) > tuned.QUICK_S:
            return 0.0, tuned.IMPOSSIBLE_LOG_ODDS, tuned.IMPOSSIBLE_LOG_ODDS
        as_melody = _as_melody(gap_s, paces_s)
        grace, melody = self._priors(note, note.after)
        by_length = _log_normal(gap_s, tuned.GRACE_SCALES * self.mixture.scale_s, tuned.GRACE_SPREAD)
        as_grace = by_length + math.log(grace / melody / tuned.GRACE_PRIOR_ODDS) - as_melody
        # A gracenote is let go as its note is struck; a spread chord is held.
        if not _is_step(note, note.after) or (note.end_s or math.inf) > note.after.onset_s + tuned.GRACE_OVERLAP_S:
            as_grace += tuned.UNLIKE_GRACE_LOG_ODDS
        if _in_passage(note):
            as_grace += tuned.IN_PASSAGE_LOG_ODDS
        by_shape = tuned.ALTERNATION_LOG_ODDS[_alternation(note)]
        return 0.0, as_grace, _log_normal(gap_s, tuned.SHAKE_S, tuned.SHAKE_SPREAD) + by_shape - as_melody

    def _likeliest_states(self, last: int, line: list[KeyPress]) -> tuple[int, ...]:
        """Viterbi along a voice, from the state of the note before it."""
        paces_s = sorted(self._gaps)[len(self._gaps) // tuned.PACE_SKIP_ONE_IN :: tuned.PACE_STRIDE]
        paces_s = paces_s or [tuned.FIRST_PACE_S]
        paths: list[tuple[float, tuple[int, ...]]] = [(0.0, (last,))]
        for note in line:
            reached = []
            for state, odds in zip(_STATES, self._evidence(note, paces_s)):
                score, path = max([(score + _MOVES[path[-1]][state], path) for score, path in paths])
                reached.append((score + odds, (*path, state)))
            paths = reached
        _, best = max(paths)
        return best[1:]

    def settle(self, note: KeyPress) -> str | None:
        """The ornament that this note is part of, if any, judged with the notes that follow it in its voice."""
        line = line_from(note, tuned.AHEAD_NOTES + 1)
        last, name = self._states.pop(note.voice, (MELODY, ""))
        states = self._likeliest_states(last, line[: tuned.AHEAD_NOTES])
        if last == MELODY and states[0] != MELODY:
            name = _name(line, (*states, MELODY).index(MELODY))
        self._remember(note, states[0], name)
        if name == "trill" and last == SHAKE and _goes_back(note):
            return name  # it comes to rest on one of its own two notes
        if name == "trill" and last == MELODY:
            return None  # the first note of a trill takes the written note's place
        return None if states[0] == MELODY else name

    def _remember(self, note: KeyPress, state: int, name: str) -> None:
        self._states[note.voice] = state, name
        if len(self._states) > tuned.REMEMBERED_VOICES:
            del self._states[next(iter(self._states))]
        if state == MELODY and (gap_s := note.gap_s) and gap_s < tuned.QUICK_S:
            self._gaps.append(gap_s)


def _name(line: list[KeyPress], count: int) -> str:
    """Name `count` quick notes by their shape, with the note that they lead to."""
    pitches = [note.midi for note in line[: count + 1]]
    steps = [(b > a) - (b < a) for a, b in zip(pitches, pitches[1:])]
    if count > 2 and len(set(pitches[:4])) == 2:
        return "trill"
    if count == 2 and len(pitches) == 3 and pitches[0] == pitches[2]:
        return "mordent"
    if steps[-3:] in ([-1, -1, 1], [1, 1, -1]) and count <= tuned.TURN_NOTES and pitches[-1] == pitches[-3]:
        return "turn"
    return "trill" if count > tuned.TURN_NOTES else "gracenote"

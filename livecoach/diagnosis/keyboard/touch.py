"""Faults of touch on a keyboard: a brushed key, a ragged chord, an uneven run. Only the likely are flagged."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from livecoach.diagnosis.evidence import Notes
from livecoach.diagnosis.feedback import Evidence, Finding
from livecoach.diagnosis.kinds import Kind
from livecoach.diagnosis.words import Pitch, milliseconds
from livecoach.events import BrushedKey, Chord, Run, Strike

RAGGED_S = 0.07
"""A chord is heard as ragged if its first and last keys are further apart than this. Chosen."""
BROKEN_S = 0.3
"""A written chord that is spread over more than this was broken on purpose. Chosen."""
HELD_S = 0.2
"""With no score, keys are a chord only if all stay down this long after the last. Chosen."""
UNEVEN_TIME, UNEVEN_LOUDNESS = 0.2, 14.0
"""The spreads past which a run is uneven: a share of its notes' length, and units of velocity. Chosen."""
EVEN_TIME, EVEN_LOUDNESS = UNEVEN_TIME / 3, UNEVEN_LOUDNESS / 2
"""A run is praised if both of its spreads are within these. Chosen."""


@dataclass(frozen=True)
class RaggedChord(Evidence):
    pitches: tuple[Pitch, ...]
    """The chord's keys, in the order struck."""
    late_s: float

    @property
    def chord(self) -> str:
        return " ".join(pitch.name for pitch in sorted(self.pitches))

    @property
    def last(self) -> str:
        return self.pitches[-1].name

    @property
    def late(self) -> str:
        return milliseconds(self.late_s)


@dataclass(frozen=True)
class RunSpread(Evidence):
    notes: int
    time_spread: float
    loudness_spread: float

    @property
    def spreads(self) -> str:
        return spreads_in_words(self.time_spread, self.loudness_spread)


def spreads_in_words(in_time: float, in_loudness: float) -> str:
    """Put a run's spreads into words. A loudness spread of 0 means none was measured, as in sound or with no touch."""
    return f"{in_time:.0%} in time" + (f" and {in_loudness:.0f} in velocity" if in_loudness else "")


def judge_brush(brush: BrushedKey, pitch: Callable[[int], Pitch]) -> list[Finding]:
    return [Finding(Kind.BRUSHED_KEY, brush.time_s, Notes(pitch(brush.midi), (pitch(brush.meant),)))]


def _spread_s(strikes: Sequence[Strike]) -> float:
    return strikes[-1].onset_s - strikes[0].onset_s


def _is_ragged(chord: Chord) -> bool:
    """Return whether a chord is ragged. A rolled chord is not, and the melody note may come first."""
    strikes, pitches = chord.strikes, [strike.midi for strike in chord.strikes]
    if pitches == sorted(pitches):
        return False
    spread_s = _spread_s(strikes[1:] if pitches[0] == max(pitches) else strikes)
    if chord.written:
        return RAGGED_S < spread_s < BROKEN_S
    held = all(strike.end_s is None or strike.end_s > strikes[-1].onset_s + HELD_S for strike in strikes)
    rolled_down = pitches[::-1] == sorted(pitches) and strikes[0].pedalled
    return held and not rolled_down and spread_s > RAGGED_S


def judge_chord(chord: Chord, pitch: Callable[[int], Pitch]) -> list[Finding]:
    if not _is_ragged(chord):
        return []
    evidence = RaggedChord(tuple(pitch(strike.midi) for strike in chord.strikes), _spread_s(chord.strikes))
    return [Finding(Kind.RAGGED_CHORD, chord.strikes[0].onset_s, evidence)]


def judge_run(run: Run) -> list[Finding]:
    evidence = RunSpread(run.notes, run.time_spread, run.loudness_spread)
    if run.time_spread > UNEVEN_TIME or run.loudness_spread > UNEVEN_LOUDNESS:
        return [Finding(Kind.UNEVEN_RUN, run.time_s, evidence)]
    if run.time_spread < EVEN_TIME and run.loudness_spread < EVEN_LOUDNESS:
        return [Finding(Kind.EVEN_RUN, run.time_s, evidence)]
    return []

"""What is counted from scores: pitches in threes, embellishments between melody notes, and rhythms."""

from collections import Counter
from dataclasses import dataclass, field
from itertools import groupby
from operator import attrgetter
from typing import Any

from livecoach.music import chanter, embellishments
from livecoach.music.places import bar_name
from livecoach.music.tune import Metre, ScoreNote, Tune

TICKS = 24
"""A quarter note has this many ticks, which is enough for demisemiquavers and triplets."""
START = 9
"""This value stands for the degree of the note before the first."""

WIDEST = 13
"""This value stands for any interval of more than an octave."""


@dataclass(eq=False)
class Priors:
    """Raw counts. The models that read them do the smoothing."""

    tunes: int = 0
    triples: Counter[tuple[Any, ...]] = field(default_factory=Counter)
    """Counts of three degrees as they sound, keyed by (n1, n2, n3, whether n2 is a gracenote)."""
    moves: Counter[tuple[Any, ...]] = field(default_factory=Counter)
    """Counts keyed by (melody note before last, last melody note, embellishment tokens, melody note)."""
    rhythms: Counter[tuple[Any, ...]] = field(default_factory=Counter)
    """Counts keyed by (style, tick in the bar, length in ticks, accent)."""
    intervals: Counter[tuple[Any, ...]] = field(default_factory=Counter)
    """Counts within keyboard voices, keyed by (semitones into a note, semitones out, whether it is a gracenote)."""

    def count(self, tune: Tune) -> list[str]:
        """Count a pipe tune, each written note once. Return the impossible combinations, which are skipped."""
        self.tunes += 1
        impossible = []
        sounded: list[tuple[int, bool, bool]] = []
        history = (START, START)
        seen: set[tuple[int, float]] = set()
        for note in tune.notes:
            fresh = note.on_page not in seen
            seen.add(note.on_page)
            graces, forms = note.grace_degrees, note.forms
            fault = _impossible(history[1], graces, note.degree)
            if fresh and fault:
                impossible.append(f"{bar_name(tune, tune.bars[note.bar])}: {fault}")
            if fault:
                sounded.append((START, False, False))
            elif fresh:
                self.moves[(*history, "+".join(form.token for form in forms), note.degree)] += 1
                self._count_rhythm(tune, note)
            # The open parts of an embellishment are as long as short melody notes, so they are only context.
            weights = [weight for form in forms for weight in form.ways[0]]
            sounded += [
                (graces[at], True, fresh and weights[at] < embellishments.Weight.OPEN)
                for at in embellishments.audible(history[1], graces, note.degree)
            ]
            sounded.append((note.degree, False, fresh))
            history = (history[1], note.degree)
        for (n1, _, _), (n2, grace, fresh), (n3, _, _) in zip(sounded, sounded[1:], sounded[2:]):
            if fresh and START not in (n1, n2, n3) and n1 != n2 != n3:
                self.triples[n1, n2, n3, int(grace)] += 1
        return impossible

    def count_voices(self, tune: Tune) -> None:
        """Count a keyboard piece: the intervals on either side of each note, within its voice."""
        self.tunes += 1
        voices: dict[str, list[tuple[int, bool]]] = {}
        by_chord = attrgetter("voice", "start")
        for bar in tune.bars:
            for _, chord in groupby(sorted(bar.notes, key=by_chord), key=by_chord):
                notes = list(chord)
                graces = [(midi, True) for note in notes for midi in note.graces]
                voices.setdefault(notes[0].voice, []).extend([*graces, (max(note.midi for note in notes), False)])
        for line in voices.values():
            for (before, _), (midi, grace), (after, _) in zip(line, line[1:], line[2:]):
                self.intervals[clip_interval(midi - before), clip_interval(after - midi), int(grace)] += 1

    def _count_rhythm(self, tune: Tune, note: ScoreNote) -> None:
        bar, ticks = tune.bars[note.bar], note.quarters * TICKS
        if abs(bar.quarters - bar.metre.quarters) < 1e-3 and abs(ticks - round(ticks)) < 1e-3:
            key = style(tune.genre, bar.metre), round(note.written.start * TICKS), round(ticks)
            self.rhythms[(*key, accent(note.grace_degrees))] += 1


def _impossible(before: int, graces: tuple[int, ...], target: int) -> str | None:
    if len(graces) == 1 and graces[0] in (before, target):
        return f"the {chanter.SPOKEN[graces[0]]} gracenote beside a melody note of the same pitch"
    if before == target and not embellishments.audible(before, graces, target):
        return f"{chanter.SPOKEN[target]} twice with no gracenote between"
    return None


def clip_interval(semitones: int) -> int:
    return max(-WIDEST, min(WIDEST, semitones))


def accent(graces: tuple[int, ...]) -> int:
    """A sign of where the beat is: 0 plain, 1 a G or thumb gracenote, 2 another single one, 3 an embellishment."""
    if len(graces) == 1:
        return 1 if graces[0] >= chanter.HG else 2
    return 3 if graces else 0


def style(genre: str | None, metre: Metre) -> str:
    """The family of rhythms that a bar belongs to."""
    if genre == "reel" and metre.quarters == 4:
        return "reel 2/2"
    own = {("strathspey", "4/4"), ("hornpipe", "2/4"), ("jig", "6/8"), ("jig", "9/8")}
    own |= {("air", "6/8"), ("air", "4/4"), ("air", "3/4")}
    if (genre, str(metre)) in own:
        return f"{genre} {metre}"
    return "reel 2/2" if metre == (2, 2) else f"march {metre}"

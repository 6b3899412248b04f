"""Key signatures, the letters that they give to notes, and the accidentals that a bar then needs."""

from collections import Counter
from functools import cache
from typing import NamedTuple

from livecoach.formats.score.notation import Measure, grace_id
from livecoach.music.note import STEPS
from livecoach.music.tune import Tune

PIPE_SHARPS = 2
"""Pipe music has two sharps, C and F, which it does not print."""
_SHARP_ORDER = "FCGDAEB"


class SpeltPitch(NamedTuple):
    letter: str
    alter: int
    octave: int


def signatures(tune: Tune, pipes: bool) -> list[int]:
    """Each bar's sharps, or minus its flats: as written, or else those that leave the tune the fewest accidentals."""
    if pipes:
        return [PIPE_SHARPS] * len(tune.bars)
    classes = Counter(note.midi % 12 for bar in tune.bars for note in bar.notes)
    fewest_first = sorted(range(-5, 7), key=abs)
    best = max(fewest_first, key=lambda sharps: sum(classes[7 * (sharps + step) % 12] for step in range(-1, 6)))
    return [best if bar.sharps is None else max(-7, min(7, bar.sharps)) for bar in tune.bars]


def key_name(sharps: int) -> str:
    """The name of the major key that has this signature."""
    return _in_fifths(sharps + 1)


def _in_fifths(fifths: int) -> str:
    """The note so many fifths above F."""
    return _SHARP_ORDER[fifths % 7] + "#" * (fifths // 7) + "b" * -(fifths // 7)


@cache
def spell(midi: int, sharps: int, spelling: str = "") -> SpeltPitch:
    """Spell a note as the file did, or else as the nearest to the key, from its flat third to its sharp fifth."""
    if spelling[:1] not in STEPS or (STEPS[spelling[0]] + _alter(spelling) - midi) % 12 or len(spelling) > 3:
        spelling = _in_fifths((7 * midi - sharps + 3) % 12 + sharps - 2)
    return SpeltPitch(spelling[0], _alter(spelling), (midi - _alter(spelling)) // 12 - 1)


def _alter(spelling: str) -> int:
    return spelling.count("#") - spelling.count("b")


def in_signature(letter: str, sharps: int) -> int:
    """How a signature alters a letter."""
    return (sharps - _SHARP_ORDER.index(letter) + 6) // 7


def accidentals(measure: Measure, sharps: int) -> set[str]:
    """The ids of the notes and gracenotes that need a sign. One holds for its line or space until the barline."""
    sounded = []
    for (staff, _), glyphs in measure.voices.items():
        for glyph in glyphs:
            for head in glyph.graced:
                for at, midi in enumerate(head.note.graces):
                    sounded.append((glyph.start, 0, staff, grace_id(head.id, at), spell(midi, sharps)))
            for head in glyph.heads:
                if not head.held:
                    sounded.append((glyph.start, 1, staff, head.id, spell(head.note.midi, sharps, head.note.spelling)))
    if len(measure.voices) > 1:
        sounded.sort(key=lambda each: each[:2])
    in_force: dict[tuple[int, str, int], int] = {}
    signed = set()
    for _, _, staff, name, (letter, alter, octave) in sounded:
        if in_force.get((staff, letter, octave), in_signature(letter, sharps)) != alter:
            in_force[staff, letter, octave] = alter
            signed.add(name)
    return signed

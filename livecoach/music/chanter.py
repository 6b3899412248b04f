"""The chanter's nine notes. A *degree* is a place in the scale, from 0 (Low G) to 8 (High A)."""

from livecoach.music.note import plain_name

LG, LA, B, C, D, E, F, HG, HA = DEGREES = tuple(range(9))
NAMES = ("LG", "LA", "B", "C", "D", "E", "F", "HG", "HA")
SPOKEN = ("Low G", "Low A", "B", "C", "D", "E", "F", "High G", "High A")
SEMITONES = (-2, 0, 2, 4, 5, 7, 9, 10, 12)
"""Each degree's distance from Low A."""

RATIOS = (7 / 8, 1, 9 / 8, 5 / 4, 4 / 3, 3 / 2, 5 / 3, 7 / 4, 2)
"""Each degree's frequency over Low A's, as pipes are tuned."""

WRITTEN_LOW_A = 69
"""Scores put Low A on A4, whatever an instrument sends."""
KNOWN_LOW_AS = (57, 58, 69, 70)

OFF_SCALE = {1: "A sharp", 3: "C natural", 8: "F natural"}
_NEAREST = {-1: LA, 1: LA, 3: C, 6: D, 8: F, 11: HG} | dict(zip(SEMITONES, DEGREES))


def semitones_above_low_a(midi: int, low_a: int) -> int:
    """A MIDI number's semitones above Low A. Two documented oddities are read as the notes that were fingered."""
    if midi - low_a == 11:  # WARBL, for a G gracenote played on Low G
        return SEMITONES[HG]
    if (low_a, midi) == (58, 79):  # Blair
        return SEMITONES[HA]
    return midi - low_a


def degree(midi: int, low_a: int = WRITTEN_LOW_A) -> int:
    """The nearest degree: C natural counts as C, and notes out of range as the end of the scale."""
    semitones = semitones_above_low_a(midi, low_a)
    return _NEAREST.get(semitones, LG if semitones < 0 else HA)


def playable(midi: int, low_a: int = WRITTEN_LOW_A) -> bool:
    semitones = semitones_above_low_a(midi, low_a)
    return semitones in SEMITONES or semitones in OFF_SCALE


def name(midi: int, low_a: int = WRITTEN_LOW_A) -> str:
    """A note's name: LG to HA if it is on the scale, and otherwise a plain name."""
    semitones = semitones_above_low_a(midi, low_a)
    if semitones in SEMITONES:
        return NAMES[SEMITONES.index(semitones)]
    return OFF_SCALE.get(semitones) or plain_name(midi)


def spoken(short_name: str) -> str:
    """A name as a teacher says it: LG is Low G."""
    return SPOKEN[NAMES.index(short_name)] if short_name in NAMES else short_name


def written(scale_degree: int) -> int:
    return WRITTEN_LOW_A + SEMITONES[scale_degree]

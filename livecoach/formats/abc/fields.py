"""The values of ABC's fields: keys, clefs, metres, tempos, the order of parts and the grouping of voices."""

import re
from typing import NamedTuple

from livecoach import limits
from livecoach.errors import FileError
from livecoach.music.tune import Metre, signature

SHIFTS = {"^^": 2, "^": 1, "=": 0, "_": -1, "__": -2}
_FIFTHS = "FCGDAEB"
_MODES = {"m": -3, "min": -3, "aeo": -3, "mix": -1, "dor": -2, "phr": -4, "lyd": 1, "loc": -5}
_CLEFS = {"treble": "G2", "bass": "F4", "alto": "C3", "tenor": "C4", "f": "F4", "g": "G2"}
_MOST_PARTS = limits.REPEAT_PASSES**2


class KeyField(NamedTuple):
    sharps: int | None
    """The sharps in the key signature, or None for the pipes, whose music shows no key signature."""
    shifts: dict[str, int]


def length(text: str) -> float:
    above, slashes, below = re.findall(r"(\d*)(/*)(\d*)", text)[0]
    return (int(above or 1) or 1) / ((int(below or 2) or 2) * 2 ** (len(slashes) - 1) if slashes else 1)


def key(value: str, before: KeyField) -> KeyField:
    """Read a K: field. A field that gives only a clef leaves the key as it was."""
    sharps: int | None = 0
    if value.upper().startswith("HP"):
        sharps = None
    elif match := re.match(r"([A-G])([#b]?)\s*([A-Za-z]{0,3})", value):
        sharps = _FIFTHS.index(match[1]) - 1 + {"#": 7, "b": -7, "": 0}[match[2]] + _MODES.get(match[3].lower(), 0)
        sharps = max(-7, min(7, sharps))
    elif clef(value):
        return before
    altered = {step.upper(): SHIFTS[sign] for sign, step in re.findall(r"\s([\^_=])([A-Ga-g])\b", value)}
    return KeyField(sharps, signature(2 if sharps is None else sharps) | altered)


def clef(value: str) -> str | None:
    match = re.search(r"clef\s*=\s*(treble|bass|alto|tenor|[FGfg])|\s(treble|bass)\b", _unquoted(f" {value}"))
    return _CLEFS[(match[1] or match[2]).lower()] if match else None


def octaves(value: str) -> int | None:
    """How far the notes sound from where they are typed, if the field says."""
    text = _unquoted(value)
    asked, clef_sign = re.search(r"octave\s*=\s*([+-]?[0-3])", text), re.search(r"(?:treble|bass)([+-])8", text)
    if not asked and not clef_sign:
        return None
    return (int(asked[1]) if asked else 0) + (int(f"{clef_sign[1]}1") if clef_sign else 0)


def _unquoted(value: str) -> str:
    return re.sub(r'"[^"]*"|(?:name|nm)\s*=\s*\w+', "", value)


def voice_name(value: str) -> str:
    match = re.search(r'\b(?:name|nm)\s*=\s*(?:"([^"]*)"|(\S+))', value)
    return (match[1] or match[2] or "").replace("\\n", " ") if match else ""


def metre(value: str) -> Metre | None:
    if not (match := re.match(r"([1-9]\d?)\s*/\s*(1|2|4|8|16)\b|C(\|)?", value)):
        return None
    return Metre(int(match[1]), int(match[2])) if match[1] else Metre(2, 2) if match[3] else Metre(4, 4)


def tempo(value: str, beat_quarters: float) -> tuple[str, float | None]:
    """A Q: field's words, and quarters a minute.

    A number may stand inside the words; alone, it counts the metre's beat.
    """
    words = " ".join(re.findall(r'"([^"]*)"', value)) or ("" if re.search(r"\d", value) else value)
    for text in (_unquoted(value), value):
        if match := re.search(r"(?:(\d{1,2}/\d{1,2})\s*=\s*)?(?<![\d/])(\d{2,3})(?![\d/])", text):
            return words or "M.M.", float(match[2]) * (4 * length(match[1]) if match[1] else beat_quarters)
    return words, None


def order_of_parts(value: str) -> str:
    """Spell out a P: field, so that "(AB)2C2" is "ABABCC". A field that is only a remark gives nothing."""
    if not re.fullmatch(r"[A-Z\d(). ]{1,300}", value):
        return ""
    order, changes = re.sub(r"[. ]", "", value), 1
    while changes:
        order, changes = re.subn(r"([A-Z])(\d)|\(([A-Z]*)\)(\d?)", _repeated, order)
        if len(order) > 9 * _MOST_PARTS:
            raise FileError("its P: field asks for too many parts. Shorten it.")
    return order


def _repeated(match: re.Match[str]) -> str:
    return (match[1] or match[3]) * int(match[2] or match[4] or 1)


def braced_staves(directive: str) -> list[list[str]]:
    """From "%%score {(1 2) | 3}", the voices on each staff of the first keyboard: [["1", "2"], ["3"]]."""
    braced = re.search(r"\{([^}]{0,500})\}", directive)
    return [re.findall(r"\w+", staff) for staff in re.findall(r"\([^)]*\)|\w+", braced[1])] if braced else []

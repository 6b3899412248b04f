"""Write a tune, or several players' parts, as ABC."""

import re
from collections.abc import Mapping
from fractions import Fraction
from statistics import median

from livecoach.formats.score import notation, spelling
from livecoach.formats.score.notation import Measure
from livecoach.music.tune import Tune

_ABC_SIGNS = {-2: "__", -1: "_", 0: "=", 1: "^", 2: "^^"}
_LOWEST_TREBLE = 58
"""A part that lies mostly below this is written in the bass clef. Chosen."""


def write(tune: Tune, may_be_pipes: bool = True) -> str:
    pipes = may_be_pipes and tune.fits_chanter
    beat, measures = Fraction(tune.metre.beat_quarters / 4), notation.measures(tune)
    sharps = spelling.signatures(tune, pipes)[0]
    title = tune.title.replace("%", "\\%")
    text = ["X:1", f"T:{title}", f"M:{tune.metre}", "L:1/8", f"Q:{beat.numerator}/{beat.denominator}={tune.bpm:.0f}"]
    about = {"R": tune.kind, "C": tune.composer}
    text += [f"{field}:{value}".replace("%", "\\%") for field, value in about.items() if value]
    text.append("K:Hp" if pipes else f"K:{spelling.key_name(sharps)}")
    voices = sorted({voice for measure in measures for voice in measure.voices})
    for number, voice in enumerate(voices, 1):
        if len(voices) > 1:
            text.append(f"V:{number} clef={'treble' if voice[0] == 1 else 'bass'}")
        metre = tune.metre
        for line in notation.lines(tune):
            bars = []
            for measure in measures[line.start : line.stop]:
                change, metre = "" if measure.bar.metre == metre else f"[M:{measure.bar.metre}] ", measure.bar.metre
                bars.append(change + _bar(measure, voice, sharps))
            text.append(" | ".join(bars) + (" |]" if notation.ends_part(tune, line) else " |"))
    return "\n".join(text) + "\n"


def _bar(measure: Measure, voice: tuple[int, int], sharps: int) -> str:
    changed: set[str] = set()

    def pitch(midi: int) -> str:
        letter, alter, octave = spelling.spell(midi, sharps)
        if spelling.in_signature(letter, sharps) != alter:
            changed.add(letter)
        sign = _ABC_SIGNS[alter] if letter in changed else ""  # programs differ on how far an accidental carries
        return sign + (letter.lower() + "'" * (octave - 5) if octave >= 5 else letter + "," * (4 - octave))

    text = ""
    for glyph in measure.voices.get(voice, ()):
        if glyph.tuplet and glyph.ratio:
            tuplet = (*glyph.ratio, glyph.tuplet)
            text += "(3" if tuplet == (3, 2, 3) else "({}:{}:{}".format(*tuplet)
        text += "{" + "".join(map(pitch, glyph.graces)) + "}" if glyph.graces else ""
        notes = "".join(map(pitch, glyph.pitches)) or "z"
        text += (f"[{notes}]" if len(glyph.pitches) > 1 else notes) + _length(glyph.drawn)
        text += ("-" if glyph.tied else "") + ("" if glyph.beamed else " ")
    return text.strip() or f"x{_length(measure.quarters)}"


def _length(quarters: Fraction) -> str:
    """Write a length in quavers, as short as ABC allows: nothing for 1, and /2 for 1/2."""
    quavers = 2 * quarters
    if quavers == 1:
        return ""
    return f"/{quavers.denominator}" if quavers.numerator == 1 else str(quavers)


def write_parts(parts: Mapping[str, Tune]) -> str:
    """Write each player's part as a voice. The tunes must have the same bars and key, and one voice each."""
    lines: list[str] = []
    for number, (name, tune) in enumerate(parts.items(), 1):
        own = write(tune, may_be_pipes=False).splitlines()
        key = next(at for at, line in enumerate(own) if line.startswith("K:"))
        pitches = [note.midi for bar in tune.bars for note in bar.notes]
        clef = "bass" if median(pitches or [_LOWEST_TREBLE]) < _LOWEST_TREBLE else "treble"
        plain_name = re.sub(r'["%\\]', "", name)
        lines += [*([] if lines else own[: key + 1]), f'V:{number} name="{plain_name}" clef={clef}', *own[key + 1 :]]
    return "\n".join(lines) + "\n"

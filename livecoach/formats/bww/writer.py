"""Write a pipe tune as BWW."""

from livecoach.errors import FileError
from livecoach.formats.score import notation
from livecoach.formats.score.notation import Glyph
from livecoach.music import chanter, embellishments
from livecoach.music.tune import Metre, Tune

_BWW_TUPLETS = {(3, 2): "3", (5, 4): "54", (7, 4): "74"}
_BWW_SHORTEST = 64


def write(tune: Tune) -> str:
    measures = notation.measures(tune)
    is_one_line = all(len(m.voices) == 1 and all(len(g.heads) <= 1 for g in m.voices[1, 0]) for m in measures)
    if not (tune.fits_chanter and is_one_line):
        raise FileError("BWW holds only pipe music, and this is not. Export it as .abc or .musicxml.")
    font = "0,0,Times New Roman,{},0,0,18,0,0,0"
    fields = [(tune.title, "T,L", "16,700"), (tune.kind, "Y,C", "14,400")]
    if tune.composer:
        fields.append((tune.composer, "M,R", "14,400"))
    text = ["Bagpipe Reader:1.0"]
    text += ['"{}",({},{})'.format(words.replace('"', "'"), place, font.format(size)) for words, place, size in fields]
    text.append(f"TuneTempo,{tune.bpm:.0f}")
    metre, opens_part = None, True
    for line in notation.lines(tune):
        words = ["&", "sharpf", "sharpc"]
        for measure in measures[line.start : line.stop]:
            if measure.bar.metre != metre:
                words.append(_metre(metre := measure.bar.metre))
            if opens_part:
                words.append("I!")
            words += [*_bar(measure.voices[1, 0]), "!"]
            opens_part = False
        opens_part = notation.ends_part(tune, line)
        text.append(" ".join(words[:-1]) + (" !I" if opens_part else " !t"))
    return "\r\n\r\n".join(text) + "\r\n"


def _metre(metre: Metre) -> str:
    return "C_" if metre == (2, 2) else f"{metre.beats}_{metre.unit}"


def _bar(glyphs: list[Glyph]) -> list[str]:
    """Write a bar's notes.

    A beam runs right from its first note and left from the others, and a tab parts it from the next.
    """
    words = []
    for before, glyph in zip([None, *glyphs], glyphs):
        beam = "l" if before and before.beamed else "r" if glyph.beamed else ""
        words.append(("\t" if before and not before.beamed else "") + " ".join(_note(glyph, beam)))
    return words


def _note(glyph: Glyph, beam: str) -> list[str]:
    tuplet = _BWW_TUPLETS.get(glyph.ratio or (0, 0))
    if glyph.value > _BWW_SHORTEST or (glyph.ratio and not tuplet):
        raise FileError("BWW has no way to write one of these notes' lengths. Export it as .abc or .musicxml.")
    opening = [f"^{tuplet}s"] if tuplet and glyph.tuplet else []
    closing = [f"^{tuplet}e"] if tuplet and glyph.ends_tuplet else []
    if not glyph.heads:
        return [*opening, *(f"REST_{glyph.value << dot}" for dot in range(glyph.dots + 1)), *closing]
    head, degree = glyph.heads[0], chanter.degree(glyph.pitches[0])
    name = chanter.NAMES[degree]
    words = [form.token for form in embellishments.split(tuple(map(chanter.degree, glyph.graces)), degree)] + opening
    if head.tied and not head.held:
        words.append("^ts")
    if accidental := {-1: "natural", 1: "sharp"}.get(glyph.pitches[0] - chanter.written(degree)):
        words.append(accidental + name.lower())
    words.append(f"{name}{beam}_{glyph.value}")
    if glyph.dots:
        words.append("'" * glyph.dots + name.lower())
    if head.held and not head.tied:
        words.append("^te")
    return words + closing

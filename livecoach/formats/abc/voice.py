"""The music of one ABC voice: notes, gracenotes, broken rhythm, tuplets, decorations, repeats and jumps."""

import re
from collections.abc import Callable

from livecoach.formats.abc import fields as abc_fields
from livecoach.formats.abc.fields import SHIFTS, KeyField, length
from livecoach.formats.score.bar_building import DraftNote, KeySignature, Overlay
from livecoach.formats.score.draft import Draft, tempo_mark
from livecoach.formats.score.repeats import RepeatMark, Sign, jump_named
from livecoach.music.note import MOST_DATA, STEPS
from livecoach.music.tune import COMMON_TIME, DYNAMICS

_LENGTH = r"\d{0,3}/{0,5}\d{0,3}"
_PITCH = re.compile(rf"(\^\^|__|[\^_=])?([A-Ga-g])([,']{{0,5}})({_LENGTH})")
TOKENS = re.compile(
    rf"""
      (?P<skip>[\s`\\y$~uvJR]) | "(?P<words>[^"]*)" | (?P<slur>\((?!\d)|\))
    | \[(?P<field>[A-Za-z]):(?P<value>[^\]]*)\]
    | [!+](?P<decoration>[^!+\s|]{{1,30}}|D\.?[CS]\.?\ al\ \w{{4}})[!+] | ! | (?P<letter>[.HLMOPST])
    | \{{/?(?P<graces>[^}}|]{{0,200}})\}}
    | (?P<bar>:*(?:\[\||\|\]|\|\||\|):*|::+|:\])(?P<numbers>\d[\d,-]{{0,30}})?
    | \[(?P<timing>\d[\d,-]{{0,30}}|"[^"]*")
    | \[(?P<chord>[\^_=A-Ga-g!.][^\]|]{{0,100}})\](?P<chord_length>{_LENGTH})
    | (?P<note>{_PITCH.pattern})
    | (?P<rest>[zxZX])(?P<rest_length>{_LENGTH})
    | \((?P<tuplet>[2-9](?::\d?){{0,2}})
    | (?P<broken><{{1,3}}|>{{1,3}}) | (?P<tie>-) | (?P<close>\]) | (?P<overlay>&)
    | (?P<unknown>.)
    """,
    re.VERBOSE,
)
_LETTERS = {
    ".": "staccato", "H": "fermata", "L": "accent", "M": "mordent", "O": "coda", "P": "pralltriller", "S": "segno",
    "T": "trill",
}  # fmt: skip
_MARKS = {
    "trill": "trill", "trill(": "trill", "mordent": "mordent", "lowermordent": "mordent", "turn": "turn",
    "pralltriller": "mordent inverted", "uppermordent": "mordent inverted", "invertedturn": "turn inverted",
    "fermata": "fermata", "invertedfermata": "fermata", "staccato": "staccato", "wedge": "staccato",
    "accent": "accent", "emphasis": "accent", ">": "accent", "sfz": "accent", "breath": "breath",
    "arpeggio": "arpeggio", "/": "tremolo", "//": "tremolo", "///": "tremolo",
}  # fmt: skip
_DOUBLE_BARS = {"||": Sign.DOUBLE_BAR, "|]": Sign.DOUBLE_BAR, "[|": Sign.PART_START}


class VoiceReader:
    def __init__(self, complain: Callable[[str], None]) -> None:
        self.draft, self._complain = Draft(), complain
        self.name = self.clef = ""
        self.part_starts: dict[int, str] = {}
        """Where in the draft's items each of the parts named by P: begins."""
        self.metre = COMMON_TIME
        self._unit: float | None = None
        self._key, self._octaves = KeyField(None, {}), 0
        self._accidentals: dict[str, int] = {}
        self._tied_over: dict[tuple[str, int], int] = {}
        self._graces: tuple[int, ...] = ()
        self._marks: set[str] = set()
        self._dynamic, self._slurs = "", 0
        self._stretch = self._tuplet = 1.0
        self._tuplet_left = 0
        self.jumps = _Jumps(self.draft)

    def take_header(self, header: "VoiceReader") -> None:
        """Begin with what the tune's header set."""
        self.draft.items[:0] = header.draft.items
        self.metre, self._unit, self._key = header.metre, header._unit, header._key
        self.clef, self._octaves = self.clef or header.clef, self._octaves or header._octaves

    def field(self, name: str, value: str) -> None:
        if name in "KV":
            self.name = self.name or abc_fields.voice_name(value)
            self.clef = (not self.draft.has_notes and abc_fields.clef(value)) or self.clef
            self._octaves = self._octaves if (octaves := abc_fields.octaves(value)) is None else octaves
        if name == "K":  # which ends the header, so the unit length must now take its default
            self._key = abc_fields.key(value, self._key)
            self._unit = self._unit or (0.25 if self.metre.quarters < 3 else 0.5)
            self.draft.items.append(KeySignature(self._key.sharps))
        elif name == "M" and (metre := abc_fields.metre(value)):
            self.metre = metre
            self.draft.items.append(metre)
        elif name == "L" and re.fullmatch(r"\d{1,3}/\d{1,3}", value := value.replace(" ", "")):
            self._unit = 4 * length(value)
        elif name == "Q" and (mark := tempo_mark(0.0, *abc_fields.tempo(value, self.metre.beat_quarters))):
            self.draft.items.append(mark)

    def take(self, token: re.Match[str]) -> None:
        if notes := token["note"] or token["chord"]:
            self._chord(notes, length(token["chord_length"] or ""))
        elif token["rest"]:
            self._rest(length(token["rest_length"]), whole_bars=token["rest"].isupper())
        elif token["graces"] is not None:
            self._graces += tuple(self._pitch(note)[0] for note in _PITCH.finditer(token["graces"]))
        elif name := token["decoration"] or _LETTERS.get(token["letter"]):
            self._decoration(name)
        elif token["words"]:
            self._words(token["words"].lstrip("^_<>@"))
        elif token["bar"]:
            self._bar(token["bar"])
            self._timing(token["numbers"] or "")
        else:
            self._sign(token)

    def _sign(self, token: re.Match[str]) -> None:
        sounds = self.draft.sounds
        if token["timing"]:
            self._timing(token["timing"])
        elif token["close"]:
            self.draft.mark(Sign.TIMING_END)
        elif token["tuplet"]:
            self._start_tuplet(token["tuplet"])
        elif token["broken"] and sounds:
            short = 0.5 ** len(token["broken"])
            first, self._stretch = (2 - short, short) if ">" in token["broken"] else (short, 2 - short)
            sounds[-1].quarters *= first
        elif token["tie"] and sounds:
            sounds[-1].tied = True
        elif token["slur"] == "(":
            self._slurs += 1
        elif token["slur"] and sounds:
            self._slurs = max(0, self._slurs - 1)
            sounds[-1].marks = (sounds[-1].marks - {"slur"}) | {"slur end"}
        elif token["overlay"]:
            self.draft.items.append(Overlay())
        elif token["unknown"]:
            self._complain(f"unknown sign {token['unknown']} was skipped")

    def _decoration(self, name: str) -> None:
        if name in DYNAMICS:
            self._dynamic = name
        elif name in _MARKS:
            self._marks.update(_MARKS[name].split())
        else:
            self._words(name)

    def _words(self, words: str) -> None:
        if words.lower() == "coda":
            self.jumps.coda_sign()
        elif sign := jump_named(words):
            self.jumps.add(sign)
        elif mark := tempo_mark(0.0, words, None):
            self.draft.items.append(mark)

    def _chord(self, notes: str, stretch: float) -> None:
        """Play one note or several, which last as long as the first."""
        notes = re.sub(r"![^!]*!", "", notes)
        if not (found := list(_PITCH.finditer(notes))):
            return
        last = self.draft.sounds[-1] if self.draft.sounds else DraftNote((), 0)
        held = {place: shift for place, shift in self._tied_over.items() if last.tied or last.tied_pitches}
        self._tied_over = {}
        pitches, spellings = zip(*(self._pitch(note, held) for note in found))
        sound = self._play(pitches, length(found[0][4]) * stretch)
        sound.spellings = spellings if self._key.sharps is not None else ()
        sound.tied_pitches = tuple(midi for midi, note in zip(pitches, found) if notes.startswith("-", note.end()))

    def _rest(self, units: float, whole_bars: bool) -> None:
        if not whole_bars:
            self._play((), units)
            return
        for number in range(max(1, round(units))):
            if number:
                self.draft.mark(Sign.BAR)
            self._play((), self.metre.quarters / (self._unit or 0.5))

    def _start_tuplet(self, text: str) -> None:
        count, time, span = [*text.split(":"), "", ""][:3]
        usual = {"2": 3, "3": 2, "4": 3, "6": 2, "8": 3}.get(count, 3 if self.metre.beat_quarters == 1.5 else 2)
        self._tuplet, self._tuplet_left = (int(time or 0) or usual) / int(count), int(span or count)

    def _pitch(self, note: re.Match[str], held: dict[tuple[str, int], int] | None = None) -> tuple[int, str]:
        """A note's MIDI number and spelling.

        A tie carries an accidental over the barline, for the notes that are `held`.
        """
        accidental, letter, octaves, _ = note.groups()
        step = letter.upper()
        octave = (6 if letter.islower() else 5) + octaves.count("'") - octaves.count(",") + self._octaves
        if accidental:
            self._accidentals[step] = SHIFTS[accidental]
        shift = self._accidentals.get(step, (held or {}).get((step, octave), self._key.shifts.get(step, 0)))
        if held is not None:
            self._tied_over[step, octave] = shift
        return min(MOST_DATA, max(0, 12 * octave + STEPS[step] + shift)), step + "#" * shift + "b" * -shift

    def _play(self, pitches: tuple[int, ...], units: float) -> DraftNote:
        quarters = units * (self._unit or 0.5) * self._stretch * (self._tuplet if self._tuplet_left > 0 else 1)
        marks = frozenset(self._marks | ({"slur"} if self._slurs else set()))
        self.draft.play(sound := DraftNote(pitches, quarters, self._graces, marks=marks, dynamic=self._dynamic))
        self._graces, self._marks, self._stretch, self._tuplet_left = (), set(), 1.0, self._tuplet_left - 1
        self.jumps.note()
        return sound

    def _bar(self, line: str) -> None:
        self._accidentals = {}
        if self.draft.sounds:  # a fermata or breath mark over the barline
            self.draft.sounds[-1].marks |= self._marks & {"fermata", "breath"}
        self._marks = set()
        self.jumps.bar_line(closing=line != "|")
        if line.startswith(":"):
            self.draft.mark(Sign.REPEAT_END)
        if line.endswith(":"):
            self.draft.mark(Sign.REPEAT_START)
        if ":" not in line:
            self.draft.mark(_DOUBLE_BARS.get(line, Sign.BAR))

    def _timing(self, text: str) -> None:
        if borrowed := re.search(r"2\D+([2-8])(?:\D+([2-8]))?", text) if text.startswith('"') else None:  # ["2 of 4"
            self.draft.mark(Sign.TIMING, lends_to=tuple(int(part) for part in borrowed.groups() if part))
        elif spans := re.findall(r"(\d{1,2})(?:-(\d{1,2}))?", text):
            self.draft.mark(Sign.TIMING, tuple(n for low, high in spans for n in range(int(low), int(high or low) + 1)))


class _Jumps:
    """Places a voice's jump signs.

    A sign is typed ahead of the note that it stands over, and is obeyed after it: mostly, at the barline.
    """

    def __init__(self, draft: Draft) -> None:
        self._draft = draft
        self._waiting: list[Sign] = []
        self._in_bar = False
        self._fine_at: int | None = None
        """The place in the draft's items just after the note under a waiting Fine."""

    def add(self, sign: Sign) -> None:
        if sign is Sign.SEGNO:
            self._draft.mark(sign)
        elif sign not in self._waiting:
            self._waiting.append(sign)

    def coda_sign(self) -> None:
        """Place a coda sign.

        Over a bar's first note, the sign belongs to the barline before. A sign that heads the coda itself is never
        obeyed.
        """
        if self._in_bar:
            self.add(Sign.TO_CODA)
        else:
            self._draft.mark(Sign.TO_CODA)

    def note(self) -> None:
        self._in_bar = True
        last = self._draft.sounds[-2:][0]
        if Sign.FINE in self._waiting and (self._fine_at is None or last.tied):
            self._fine_at = len(self._draft.items)

    def end_line(self) -> None:
        if not self._in_bar:
            self.bar_line(closing=True)

    def bar_line(self, closing: bool) -> None:
        """Mark the signs that are waiting.

        Short of a double bar, notes that follow a Fine lead into the next strain.
        """
        for sign in self._waiting:
            if sign is Sign.FINE and self._fine_at is not None and not closing:
                self._draft.items.insert(self._fine_at, RepeatMark(sign))
            else:
                self._draft.mark(sign)
        self._waiting, self._in_bar, self._fine_at = [], False, None

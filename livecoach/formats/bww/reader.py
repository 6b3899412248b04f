"""Reader for Bagpipe Music Writer files (.bww, .bmw), as people really write them."""

import re
from collections.abc import Callable, Iterator

from livecoach.formats.bww.headings import COMPOSER, KIND, TITLE, Text, heading, opens_a_tune
from livecoach.formats.score.bar_building import DraftNote
from livecoach.formats.score.draft import Draft, ScoreFile, tempo_mark
from livecoach.formats.score.repeats import Sign
from livecoach.music import chanter, titles
from livecoach.music.embellishments import FORMS, SHORTHANDS, Form
from livecoach.music.tune import Metre

_PITCH = "lg|la|hg|ha|[b-f]"
_WORDS = re.compile(
    r"""
      "(?P<text>[^"]{0,600}|(?:(?!"\s+")[^\n]){0,600}?)"[ ,]*\((?P<role>[A-Z]),(?P<style>[^)"]{0,200})\)?
    | "(?P<comment>[^"\n]{0,2000}|[^"_&]{0,2000})"
    | (?P<unclosed>"[^\n_]{0,2000}$)
    | Bagpipe\ (?:Reader|Music\ Writer\ Gold|Musicworks\ Gold)(?::1\.0)*
    | TuneTempo[,\s]{1,9}(?P<tempo>\d{1,4})
    | [A-Z][A-Za-z]{3,24},\([^)"&]{0,400}\)?
    | (?P<word>(?:(?!TuneTempo|Bagpipe\ )[^\s"])+|\S)
    """,
    re.VERBOSE | re.MULTILINE,
)
_NOTE = re.compile(r"(LG|LA|HG|HA|[B-F]|REST)[rl]?_(1|2|4|8|16|32|64)")
_GLUED = re.compile(r"(I!''|''!I|I!|!I|!t|!|_')(.+)|(.+_\d+)('.+)")
_SIGNS = {
    "!": Sign.BAR, "!t": Sign.BAR, "!!": Sign.BAR, "!!t": Sign.BAR,
    "I!": Sign.PART_START, "!I": Sign.PART_END, "!It": Sign.PART_END,
    "I!''": Sign.REPEAT_START, "''!I": Sign.REPEAT_END, "''!It": Sign.REPEAT_END,
    "_'": Sign.TIMING_END, "'si": Sign.SINGLING, "'do": Sign.DOUBLING, "'intro": Sign.INTRO,
    "'bis": Sign.BIS, "bis_'": Sign.BIS_END, "segno": Sign.SEGNO, "dalsegno": Sign.DAL_SEGNO,
    "fine": Sign.FINE, "dacapoalfine": Sign.DA_CAPO, "dacapoalcoda": Sign.DA_CAPO, "coda": Sign.TO_CODA,
}  # fmt: skip
_TUPLETS = {
    "2": 3 / 2,
    "3": 2 / 3,
    "43": 3 / 4,
    "46": 6 / 4,
    "53": 3 / 5,
    "54": 4 / 5,
    "64": 4 / 6,
    "74": 4 / 7,
    "76": 6 / 7,
}
_DEGREES = {name.lower(): degree for degree, name in enumerate(chanter.NAMES)}
_MOST_TEXTS = 30
"""At most this many texts over one tune are searched for its title."""


def read(text: str) -> ScoreFile:
    reading, book = ScoreFile(), _Book()
    comments: list[str] = []
    line, counted_to = 1, 0
    text = text.replace("\u00c2\u00a0", " ").replace("\u201c", '"').replace("\u201d", '"')
    for match in _WORDS.finditer(text):
        line += text.count("\n", counted_to, match.start())
        counted_to = match.start()
        if match["word"]:
            if complaint := book.current().take(match["word"]):
                reading.warn(line, complaint)
        elif match["role"]:
            book.texts.append(Text.of(match["role"], match["text"], match["style"]))
        elif match["tempo"]:
            book.current().set_tempo(float(match["tempo"]))
        elif match["comment"] is not None and not book.tunes[0].draft.has_notes:
            comments.append(match["comment"])
        elif match["unclosed"]:
            reading.warn(line, "a quotation mark is never closed; the rest of the line was skipped")
    if not book.tunes[0].heading and "Bagpipe" not in text[:300]:  # the DOS layout
        book.tunes[0].heading = [Text(role, words.strip()) for role, words in zip((TITLE, KIND, COMPOSER), comments)]
    for draft in book.drafts():
        reading.add(draft)
    return reading


class _Book:
    """The tunes of a file. Texts wait until the music goes on, since any of them may be the next tune's title."""

    def __init__(self) -> None:
        self.tunes = [_Music()]
        self.texts: list[Text] = []

    def current(self) -> "_Music":
        music = self.tunes[-1]
        if not self.texts:
            return music
        if music.draft.has_notes and opens_a_tune(self.texts, heading(music.heading).title):
            self.tunes.append(music := _Music())
        kept = music.footing if music.draft.has_notes else music.heading
        kept += self.texts[: _MOST_TEXTS - len(kept)]
        self.texts = []
        return music

    def drafts(self) -> Iterator[Draft]:
        self.current()
        first, last = self.tunes[0], self.tunes[-1]
        if len(self.tunes) == 2 and not last.draft.has_notes and not heading(first.heading).title:
            first.heading += last.heading  # it was typed under the music
        melody = ""
        for music in self.tunes:
            draft, above, below = music.draft, heading(music.heading), heading(music.footing)
            draft.title = above.title.words if above.title else ""
            draft.kind, draft.composer = above.kind or below.kind, above.composer or below.composer
            if titles.is_harmony(draft.title) and music is not first:
                draft.title = titles.with_voice(melody, draft.title)
            else:
                melody = draft.title
            yield draft


class _Music:
    """Takes the music words of one tune, one at a time."""

    def __init__(self) -> None:
        self.draft = Draft(is_named_for_pipes=True)
        self.heading: list[Text] = []
        self.footing: list[Text] = []
        """The texts after the tune's first note."""
        self._bpm = 0.0
        self._new_bpm = 0.0
        self._beat_quarters = 1.0
        self._graces: list[int] = []
        self._forms: list[str] = []
        self._in_tie = self._tie_begun = self._in_key = False
        self._tuplet: float | None = None
        self._key: dict[int, int] = {}
        self._accidentals: dict[int, int] = {}
        self._undotted = 0.0

    def take(self, word: str, depth: int = 0) -> str | None:
        """Obey a word. Return a complaint if it was not a proper one."""
        if self._obey(word):
            return None
        mended = re.sub(f"(?i)^({_PITCH})(?=[rl]?_)", lambda pitch: pitch[0].upper(), word.lower())
        if self._obey(mended):
            return f"read {word} as {mended}"
        if depth < 4 and (glued := _GLUED.fullmatch(word)):
            complaints = [self.take(piece, depth + 1) for piece in glued.groups() if piece]
            return next(filter(None, complaints), f"{word[:30]} needs a space in it")
        return f"unknown word {word[:30]} was skipped"

    def set_tempo(self, bpm: float) -> None:
        """Set the tempo.

        A change waits for its first note, since the metre whose beats it counts may be yet to come.
        """
        if not self._bpm:
            self.draft.bpm = self._bpm = bpm
        elif self.draft.has_notes:
            self._new_bpm = bpm

    def _obey(self, word: str) -> bool:
        if note := _NOTE.fullmatch(word):
            self._note(note[1], 4 / int(note[2]))
        elif word in FORMS:
            self._graces += FORMS[word].degrees
            self._forms.append(word)
        elif word in _SIGNS:
            self.draft.mark(_SIGNS[word])
        elif word in SHORTHANDS:
            self._shorthand(SHORTHANDS[word])
        else:
            for pattern, action in _PATTERNS:
                if match := pattern.fullmatch(word):
                    action(self, *match.groups())
                    return True
            return False
        self._in_key = False
        return True

    def _note(self, name: str, quarters: float) -> None:
        has_new_tempo = self._new_bpm not in (0, self._bpm)
        if has_new_tempo and (mark := tempo_mark(0.0, "M.M.", self._new_bpm * self._beat_quarters)):
            self.draft.items.append(mark)
            self._bpm = self._new_bpm
        pitches: tuple[int, ...] = ()
        if name != "REST":
            degree = chanter.E if self._forms and self._forms[-1].startswith("pcm") else chanter.NAMES.index(name)
            pitches = (chanter.written(degree) + self._accidentals.pop(degree, self._key.get(degree, 0)),)
        if self._in_tie and self._tie_begun:
            self._tie()
        self._undotted = quarters * (self._tuplet or 1)
        graces = tuple(map(chanter.written, self._graces))
        tied = self._in_tie and not self._tie_begun
        self.draft.play(DraftNote(pitches, self._undotted, graces, tuple(self._forms), tied=tied))
        self._graces, self._forms, self._tie_begun = [], [], True

    def _shorthand(self, form: Form) -> None:
        """Write out a movement that follows its theme note, which gives it a quarter of its time."""
        if not self.draft.sounds or not (theme := self.draft.sounds[-1]).pitches:
            return
        degree = chanter.degree(theme.pitches[0])
        if not theme.graces and degree != chanter.HA:
            theme.forms = ("tg" if degree == chanter.HG else "gg",)
            theme.graces = (chanter.written(FORMS[theme.forms[0]].degrees[0]),)
        if "brea" in form.token:
            self._graces += form.degrees
            return
        *graces, closing = map(chanter.written, form.degrees)
        self.draft.play(DraftNote((closing,), theme.quarters / 4, tuple(graces)))
        theme.quarters *= 3 / 4

    def _dot(self, dots: str) -> None:
        if self.draft.sounds:
            self.draft.sounds[-1].quarters = self._undotted * (1.5 if dots == "'" else 1.75)

    def _staff(self) -> None:
        self._in_key, self._key = True, {}
        self.draft.mark(Sign.BAR)

    def _accidental(self, kind: str, pitch: str) -> None:
        degree = _DEGREES[pitch]
        if degree in (chanter.C, chanter.F):  # sharp on the chanter, whatever the key signature says
            shift = 0 if kind == "sharp" else -1
        else:
            shift = {"sharp": 1, "natural": 0, "flat": -1}[kind]
        (self._key if self._in_key else self._accidentals)[degree] = shift

    def _metre(self, beats: str | None, unit: str | None, cut: str | None) -> None:
        metre = Metre(int(beats), int(unit)) if beats and unit else Metre(2, 2) if cut else Metre(4, 4)
        self.draft.items.append(metre)
        self._in_key, self._beat_quarters = False, metre.beat_quarters

    def _timing(self, time: str, parts: str) -> None:
        if parts:
            self.draft.mark(Sign.TIMING, lends_to=tuple(map(int, parts)))
        else:
            self.draft.mark(Sign.TIMING, (int(time),))

    def _tie_word(self, which: str) -> None:
        if which == "s":
            self._in_tie, self._tie_begun = True, False
        elif which == "e" and self._in_tie:
            self._in_tie = False
        else:
            self._tie()

    def _tie(self) -> None:
        if self.draft.sounds:
            self.draft.sounds[-1].tied = True

    def _tuplet_word(self, size: str, which: str) -> None:
        if which == "s":
            self._tuplet = _TUPLETS[size]
        elif which == "e" and self._tuplet:
            self._tuplet = None
        elif size == "3":
            for sound in self.draft.sounds[-3:]:
                sound.quarters *= 2 / 3
            self._undotted *= 2 / 3

    def _fermata(self) -> None:
        if self.draft.sounds:
            self.draft.sounds[-1].marks = frozenset(("fermata",))


_ACTIONS: dict[str, Callable[..., None]] = {
    f"(''?)(?:{_PITCH})": _Music._dot,
    "&": _Music._staff,
    f"(sharp|natural|flat)({_PITCH})": _Music._accidental,
    r"([1-9]\d?)_(1|2|4|8|16)|C(_)?": _Music._metre,
    r"'([12])([2-8]{0,3})": _Music._timing,
    rf"\^t(s|{_PITCH})": _Music._tie_word,
    rf"\^({'|'.join(_TUPLETS)})(s|{_PITCH})": _Music._tuplet_word,
    f"fermat(?:{_PITCH})": _Music._fermata,
    "space|codasection": lambda music: None,
}
_PATTERNS = [(re.compile(pattern), action) for pattern, action in _ACTIONS.items()]

"""What every score reader fills in, and how that becomes a Tune."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from livecoach import limits
from livecoach.errors import FileError
from livecoach.files import printable
from livecoach.formats.score.bar_building import DraftItem, DraftNote, DraftPage, KeySignature, page_of
from livecoach.formats.score.repeats import BAR_LINES, JUMPS, RepeatMark, Sign, unfold
from livecoach.music import chanter, tempo_words
from livecoach.music.note import ROUNDING_QUARTERS
from livecoach.music.tempo import TempoMark
from livecoach.music.tune import COMMON_TIME, Bar, Metre, Tune

PICK_UP_SHARE = 0.6
"""A bar shorter than this share of a full bar may be a pick-up. Chosen."""
_SLOWEST_QPM, _FASTEST_QPM = 5, 1000
_LONGEST_WORDS = 200


@dataclass
class ScoreFile:
    """The tunes in a file, and what was wrong with it."""

    tunes: list[Tune] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    voices: list[Tune] = field(default_factory=list)
    """Harmonies written under those tunes, each titled as "Tune (Seconds)"."""

    def warn(self, where: int | str, text: str, unit: str = "line") -> None:
        if len(self.warnings) < 1000:
            self.warnings.append(printable(f"{unit} {where}: {text}"))

    def add(self, draft: "Draft") -> None:
        if draft.has_notes and (tune := draft.finish()).notes:
            self.tunes.append(tune)

    def add_voice(self, draft: "Draft", melody: "Draft") -> None:
        draft.follows = melody
        if (tune := draft.finish()).notes:
            self.voices.append(tune)


class Staff(NamedTuple):
    name: str
    clef: str = ""
    voices: Sequence["Draft"] = ()
    """The voices whose sounds go on the staff, if the bars are not given whole."""


@dataclass(eq=False)
class Draft:
    """Sounds or whole bars, signs and changes of metre, key and tempo, in the order of the page."""

    title: str = ""
    kind: str = ""
    composer: str = ""
    bpm: float | None = None
    items: list[DraftItem] = field(default_factory=list)
    sounds: list[DraftNote] = field(default_factory=list)
    has_notes: bool = False
    numbered: bool = False
    """Whether the bars added carry their printed numbers."""
    is_named_for_pipes: bool = False
    """Whether the file says that this is pipe music: by its format, its key or the name of its instrument."""
    original: str = ""
    staves: list[Staff] = field(default_factory=list)
    follows: "Draft | None" = None
    """The melody that this is a harmony to. Repeats and jumps are often written only there."""

    @property
    def fits_chanter(self) -> bool:
        return all(len(sound.pitches) < 2 and all(map(chanter.playable, sound.pitches)) for sound in self.sounds)

    def play(self, sound: DraftNote) -> None:
        self.items.append(sound)
        self.sounds.append(sound)
        self.has_notes |= bool(sound.pitches)
        check_notes(len(self.sounds))

    def add_bar(self, bar: Bar) -> None:
        self.items += [bar, RepeatMark(Sign.BAR)]
        self.has_notes |= bool(bar.notes)

    def mark(self, sign: Sign, passes: tuple[int, ...] = (), lends_to: tuple[int, ...] = ()) -> None:
        self.items.append(RepeatMark(sign, passes, lends_to))
        if len(self.items) > limits.SCORE_NOTES + 4 * limits.SCORE_BARS:
            raise FileError(f"it holds more than {limits.SCORE_BARS:,} bars in one tune. Split it into shorter pieces.")

    def head_with(self, words: str, qpm: float | None) -> None:
        """Set the opening tempo."""
        metre = next((item for item in self.items if isinstance(item, Metre)), COMMON_TIME)
        self.bpm = qpm and qpm / metre.beat_quarters
        if tempo_words.kind_of(words) and (mark := tempo_mark(0.0, words, qpm)):
            self.items.insert(0, mark)

    def finish(self) -> Tune:
        page = self._page()
        bars, layout = page.bars, page.layout
        order, parts = unfold(layout, {at for at, bar in enumerate(bars) if _is_short(bar)})
        check_notes(sum(len(bars[at].notes) for at in order))
        bpm = self.bpm if self.bpm and 10 <= self.bpm <= 400 else None
        tune = Tune(
            printable(self.title),
            _numbered(bars, layout, parts),
            tuple(order),
            kind=printable(self.kind),
            composer=printable(self.composer),
            bpm=bpm,
            original=self.original,
            staves=tuple(printable(staff.name) for staff in self.staves) if any(s.name for s in self.staves) else (),
        )
        if self._is_pipe_music(tune):
            return tune
        # Pipers count bars within each part; everyone else counts them straight through, as printed.
        return replace(tune, bars=tuple(bars) if self.numbered else _straight_through(bars, layout))

    def _is_pipe_music(self, tune: Tune) -> bool:
        """Go by what the file says and by the gracenotes. The range does not tell, since a flute tune may fit too."""
        if self.is_named_for_pipes or KeySignature(None) in self.items or tune.has_pipe_gracenotes:
            return True
        return self.follows is not None and self.follows._is_pipe_music(self.follows.finish())

    def _page(self) -> DraftPage:
        page = page_of(self.items)
        voices = [(number, voice) for number, staff in enumerate(self.staves, 1) for voice in staff.voices]
        if self.follows and _has_more_signs(led := page_of(self.follows.items), page):
            led.bars = [replace(bar, notes=()) for bar in led.bars]
            led.overlay(page, staff=1, voice="")
            page = led
        for at, (staff, voice) in enumerate(voices[1:], 2):
            page.overlay(page_of(voice.items), staff, str(at))
        if any(clefs := tuple(staff.clef for staff in self.staves)):
            page.bars = [replace(bar, clefs=clefs) for bar in page.bars]
        return page


def _is_short(bar: Bar) -> bool:
    """Whether a bar is short enough to be a pick-up."""
    return bar.quarters < PICK_UP_SHARE * bar.metre.quarters


def _has_more_signs(melody: DraftPage, harmony: DraftPage) -> bool:
    """Whether a melody has as many bars as its harmony, and all the harmony's repeat and jump signs and more."""

    def signs(page: DraftPage) -> set[Sign]:
        return {item.sign for item in page.layout if isinstance(item, RepeatMark)} & {*JUMPS, Sign.REPEAT_END}

    lengths = [len({count for count, _ in page.places}) for page in (melody, harmony)]
    return lengths[0] == lengths[1] > 0 and signs(melody) > signs(harmony)


def tempo_mark(start: float, words: str, qpm: float | None) -> TempoMark | None:
    """Make a tempo mark, or return None if neither the words nor the number speak of tempo."""
    words = printable(words[:_LONGEST_WORDS])
    qpm = round(qpm, 2) if qpm and _SLOWEST_QPM <= qpm <= _FASTEST_QPM else None
    if kind := tempo_words.kind_of(words):
        return TempoMark(start, kind, words, qpm)
    return TempoMark(start, "tempo", words, qpm) if qpm else None


def merged_marks(marks: list[TempoMark]) -> tuple[TempoMark, ...]:
    """Merge a bar's tempo marks, and put them in order.

    Every staff may repeat a mark, and its number may be written apart from its words.
    """
    numbers = {mark.start: mark.qpm for mark in reversed(marks) if mark.qpm}
    changes = {mark.start for mark in marks if mark.kind not in ("tempo", "end", "pause")}
    kept: dict[tuple[float, str], TempoMark] = {}
    for mark in sorted(marks, key=lambda mark: (mark.start, tempo_words.kind_of(mark.words) is None)):
        if mark.kind in ("end", "pause"):
            kept[mark.start, mark.kind] = mark
        elif tempo_words.kind_of(mark.words) or mark.start not in changes:
            kept.setdefault((mark.start, mark.kind), mark._replace(qpm=numbers.get(mark.start)))
    return tuple(kept.values())


def check_notes(notes: int) -> None:
    if notes > limits.SCORE_NOTES:
        raise FileError(f"it holds more than {limits.SCORE_NOTES:,} notes in one tune. Split it into shorter pieces.")


def _straight_through(bars: list[Bar], layout: list[int | RepeatMark]) -> tuple[Bar, ...]:
    """Number the bars straight through. The two halves of a bar that a repeat sign divides share a number."""
    closed, last = set(), None
    for item in layout:
        if isinstance(item, int):
            last = item
        elif item.sign in BAR_LINES and item.sign is not Sign.BAR:
            closed.add(last)
    counted: list[Bar] = []
    halves = 0
    for at, bar in enumerate(_numbered(bars, layout, dict.fromkeys(range(len(bars)), 1))):
        follows_half = at - 1 in closed and counted[-1].number == bar.number - halves - 1
        halves += follows_half and abs(counted[-1].quarters + bar.quarters - bar.metre.quarters) < ROUNDING_QUARTERS
        counted.append(replace(bar, number=bar.number - halves, closes=bar.closes or at in closed))
    return tuple(counted)


def _numbered(bars: list[Bar], layout: list[int | RepeatMark], parts: dict[int, int]) -> tuple[Bar, ...]:
    """Count bars within each part. A second timing takes up the count where the first began."""
    numbered = []
    part = number = 0
    new_bar, first_time = True, None
    for item in layout:
        if isinstance(item, int):
            if parts[item] != part:
                part, number, first_time = parts[item], 0, None
            pick_up = number == 0 and _is_short(bars[item])
            if not pick_up and (new_bar or number == 0):
                number += 1
            new_bar = False
            numbered.append(replace(bars[item], part=part, number=number))
        elif item.sign in BAR_LINES:
            new_bar = True
        elif item.sign is Sign.TIMING and 1 in item.passes:
            first_time = number, new_bar
        elif item.sign is Sign.TIMING and item.passes and first_time:
            number, new_bar = first_time
    return tuple(numbered)

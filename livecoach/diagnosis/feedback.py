"""The types of feedback. Displays and summaries get only these, and the measurements that diagnosis passes on."""

from dataclasses import dataclass
from enum import Enum
from typing import NamedTuple

from livecoach.diagnosis.kind_spec import Severity
from livecoach.diagnosis.kinds import Kind
from livecoach.events import LabelledNote, Reported
from livecoach.music.log_marks import Masking, OtherNote
from livecoach.music.note import Hand
from livecoach.music.places import bar_name
from livecoach.music.tune import Bar, Tune

LONGEST_SHORT = 60
"""A finding's short form has at most this many characters, so that it can be read while playing."""


class Subject(NamedTuple):
    """The chanter notes and embellishment that a fault was about, where it has any. A drill is made from them."""

    before: int | None = None
    after: int | None = None
    """The melody notes on either side."""
    token: str = ""
    """The gracenote or embellishment between them."""


class Fingering(NamedTuple):
    name: str
    holes: str
    """The covered and open holes, written as in the fingering chart."""
    slip: bool = False
    """Whether this fingering is the one that should not have sounded."""


class Evidence:
    """The figures behind a finding. Each detector has its own, with properties that put them into words."""

    @property
    def topic(self) -> str:
        """What the finding is counted under: "D to E", "doubling on C"."""
        return ""

    @property
    def subject(self) -> Subject:
        return Subject()

    @property
    def fingerings(self) -> tuple[Fingering, ...]:
        """What the fingers did, in order, where that is known."""
        return ()


@dataclass(frozen=True)
class ScorePlace:
    score_index: int
    bar: Bar
    name: str
    hand: Hand | None = None

    @classmethod
    def of(cls, tune: Tune, index: int, hand: Hand | None = None) -> "ScorePlace":
        """Return the place of a written note. The hand is named only in music for two hands."""
        bar = tune.bars[tune.notes[index].bar]
        return cls(index, bar, bar_name(tune, bar), hand if tune.has_two_hands else None)

    def __str__(self) -> str:
        return f"{self.name}, {self.hand} hand" if self.hand else self.name


class _Attributes:
    """A mapping that lets a template name an object's attributes."""

    def __init__(self, source: object, **others: str) -> None:
        self._source, self._others = source, others

    def __getitem__(self, name: str) -> object:
        return self._others[name] if name in self._others else getattr(self._source, name)


@dataclass(frozen=True, slots=True)
class Finding:
    kind: Kind
    time_s: float
    evidence: Evidence
    place: ScorePlace | None = None
    said_before: bool = False
    """Whether this repeats a cause that is named only once. If so, it is counted and pencilled, but not listed."""

    @property
    def severity(self) -> Severity:
        return self.kind.spec.severity

    @property
    def is_fault(self) -> bool:
        return self.severity in (Severity.FAULT, Severity.CAUTION) and not self.said_before

    @property
    def topic(self) -> str:
        """The topic that findings are added up by.

        It appears in the JSON, where a bar is always given with its part.
        """
        bar = self.place.bar if self.place else None
        return self.evidence.topic or (f"part {bar.part}, {bar.name}" if bar else "")

    @property
    def cause(self) -> str:
        return _capital(self.kind.spec.short.format_map(_Attributes(self.evidence)))

    @property
    def short(self) -> str:
        """The cause, and as much of its place as there is room for."""
        cause = self.cause
        places = (f", {self.place}", f", {self.place.bar.name}") if self.place else ()
        text = cause + next((place for place in places if len(cause + place) <= LONGEST_SHORT), "")
        return text if len(text) <= LONGEST_SHORT else f"{text[: LONGEST_SHORT - 1]}…"

    @property
    def message(self) -> str:
        text = self.kind.spec.detail.format_map(_Attributes(self.evidence, short=self.cause))
        return _capital(f"{self.place}: {text}" if self.place else text)


def _capital(text: str) -> str:
    return text[0].upper() + text[1:]


class Doubt(Enum):
    """Why some playing was not judged, in words for a whole take, for a pass, and for as long as it lasts."""

    OTHER_TUNE = (
        "much of it was not the tune chosen",
        "This is not the tune chosen",
        "This is not the chosen tune: coaching without the score",
    )
    LOST = (
        "much of it could not be placed in the score",
        "Your place was not certain",
        "Place lost: these notes are not being checked against the score",
    )
    UNCLEAR = (
        "much of it was too unclear in sound to judge",
        "The sound is too unclear to judge",
        "The sound is too unclear to judge. Try moving nearer the microphone",
    )
    ENSEMBLE = (
        "much of it could not be told from the other players",
        "Not every note could be told from the others'",
        "Your notes cannot be told from the others'. Try moving nearer the microphone",
    )
    MISFIT = (
        "the notes did not fit a chanter with the Low A that was set",
        "The notes did not fit a chanter",
        "Some notes fit no chanter, so none is praised. Check the scale, or start again",
    )
    UNTRIED = ("the sound had not been checked", "Still checking the sound", "Still checking the sound")

    def __init__(self, of_a_take: str, briefly: str, while_it_lasts: str) -> None:
        self.of_a_take, self.briefly, self.while_it_lasts = of_a_take, briefly, while_it_lasts


class JudgedNote(NamedTuple):
    """A record of whether a note could be judged. Only a judged note may earn praise or marks."""

    time_s: float
    score_index: int | None
    """The written note that the played note was compared with."""
    doubt: Doubt | None
    masking: Masking | None = None
    """Why a crossing noise before the note might not have been heard. Such a note is never called clean."""


class Lapse(NamedTuple):
    """A stretch of notes that shows a cause which is named only once. They earn no praise, but no fault is counted."""

    since_s: float
    time_s: float
    cause: Finding


class JudgedChange(NamedTuple):
    time_s: float
    before: int
    after: int
    clean: bool


class JudgedEmbellishment(NamedTuple):
    """The verdict on one embellishment. It has no lengths if it lost a part, or is a keyboard's ornament."""

    time_s: float
    family: str
    title: str
    target: int
    clean: bool
    token: str = ""
    parts_s: tuple[float, ...] = ()
    usual_s: tuple[float, ...] = ()
    expert_s: tuple[float, ...] = ()
    evenness: float = 0.0


class Hint(NamedTuple):
    """Advice about the set-up, not the playing."""

    message: str


class Correction(NamedTuple):
    """Later notes have shown that earlier ones were misjudged. Any new findings on them follow as usual."""

    time_s: float
    """The time of the first note concerned."""
    withdrawn: tuple[LabelledNote | JudgedNote | Finding | Lapse, ...]
    instead: tuple[LabelledNote | JudgedNote, ...] = ()


Feedback = Reported | Correction | Finding | Lapse | JudgedNote | JudgedChange | JudgedEmbellishment | Hint | OtherNote

"""The columns of the table of kinds. None has a default, so a row that leaves one out cannot be loaded."""

from dataclasses import dataclass
from enum import Enum, StrEnum, auto

from livecoach.music.passage import Drill


class Severity(Enum):
    FAULT = auto()
    """Something went wrong with one note or a few. It is counted against their bar."""
    CAUTION = auto()
    """Something is wrong with the playing as a whole. It is named once, and the notes that show it earn no praise."""
    PRAISE = auto()
    FAINT = auto()
    """A slip was too short to hear. It is counted, and not held against the player."""


class GradePart(Enum):
    """A part of the grade. Its value is the name that the player sees."""

    CHANGES = "clean changes"
    GRACENOTES = "good gracenotes"
    EMBELLISHMENTS = "clean embellishments"
    NOTES = "notes as written"
    RUNS = "even runs"
    TEMPO = "tempo held"
    HABITS = "habits"


class Grouping(Enum):
    """What the advice adds findings up by."""

    KIND = auto()
    CAUSE = auto()
    """Findings are added up by kind, and one is enough to advise on, since its cause puts many notes wrong at once."""
    CHANGE = auto()
    EMBELLISHMENT = auto()
    PHRASE = auto()


class Shape(StrEnum):
    """What is pencilled on the music."""

    TICK = auto()
    RING = auto()
    CROSS = auto()
    GAP = auto()
    CARET = auto()
    PLUS = auto()
    PAUSE = auto()
    WAVE = auto()
    BRACKET = auto()
    FASTER = auto()
    SLOWER = auto()


class About(Enum):
    NOTES = auto()
    GRACENOTES = auto()
    """The mark is drawn round the gracenotes, and not round their melody note."""
    PULSE = auto()
    """The finding rules out praise for holding the tempo."""


class Hearing(Enum):
    """How much a microphone must hear for the finding to stand."""

    MELODY = auto()
    """The melody notes are enough, even while the gracenotes are getting lost."""
    GRACENOTES = auto()
    BLIPS = auto()
    """Sounds of a few milliseconds must be heard, and a room can hide those or make them up."""


@dataclass(frozen=True, kw_only=True)
class KindSpec:
    """All that follows from a kind of finding. The sentences are templates."""

    name: str
    """The kind is listed under this name in progress."""
    banner: str
    short: str
    """The player reads this while playing, so it gives the cause first. It names attributes of the evidence."""
    detail: str
    """The full sentence, for the paused screen, the review and the JSON. It may name `short` too."""
    advice: str
    """What the review says of all the findings of this kind. It may name `count`, `played`, `how_often`, the `latest`
    detail, and the commonest `topic`, with `most` to say how common."""
    cure: str
    severity: Severity
    part: GradePart | None
    grouping: Grouping
    shape: Shape | None
    about: About
    hearing: Hearing
    needs_score: bool
    drill: Drill | None
    metronome: bool
    """Whether the drill is played to the metronome."""

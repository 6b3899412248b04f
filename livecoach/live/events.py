"""All that a session tells its subscribers: the feedback on the playing, and its own news."""

from typing import Literal, NamedTuple

from livecoach.devices.news import Meters, Status
from livecoach.diagnosis.feedback import Feedback
from livecoach.engine.config import EngineConfig
from livecoach.live.metronome import Metronome
from livecoach.music.instruments import Instrument, PipeSound
from livecoach.music.tune import Tune
from livecoach.practice.passes import PlayedPass

DrillKind = Literal["loop", "echo", "wait"]
InputKind = Literal["midi", "no midi", "microphone", "recording"]


class SittingBegan(NamedTuple):
    """A new sitting has begun. Earlier events belong to another player, instrument or input."""

    instrument: Instrument


class Ready:
    """The engine is loaded. What was played before this has been timed, and has waited in the queue."""


class Controls(NamedTuple):
    """How everything that the player can set now stands. It is sent whenever any of it changes."""

    config: EngineConfig
    source: str
    input: InputKind
    last_port: str
    """The port that is remembered, perhaps from another day."""
    player: str
    known_players: tuple[str, ...]
    tune: Tune | None
    """The tune chosen. A drill may follow only a piece of it."""
    drill: DrillKind | None
    current_tune: Tune | None
    """What is to be played now: the drill's, or else the tune chosen."""
    last_tune: str
    """The title of the tune chosen last, perhaps on another day."""
    bpm: int
    metronome: Metronome | None
    output: str
    thru: bool
    latency_ms: int
    pipe_sound: PipeSound = "chanter"
    asks_hearing: bool = False
    """Whether to ask the player if they can hear their instrument."""


class Notice(NamedTuple):
    """Something the player should know that is not about their playing."""

    text: str
    warning: bool = False


class LoggingChanged(NamedTuple):
    failure: str | None
    """Why the sitting is not being logged; None once it is again."""

    @property
    def notice(self) -> Notice:
        return Notice(f"Not logging. {self.failure}", warning=True) if self.failure else Notice("Logging again.")


class Logged(NamedTuple):
    """The sitting is over, and stored under this number."""

    session: int


class Failed:
    """The runner has stopped on an error, which is in its `failure`."""


class Suggestion(NamedTuple):
    """The tune that free playing sounds like."""

    tune: Tune


class Pass(NamedTuple):
    """What the coach says after a pass through a loop."""

    clean: bool
    bpm: int
    text: str
    judged: bool = True


class Awaiting(NamedTuple):
    """The note that wait mode has stopped on."""

    score_index: int


class Demonstrating(NamedTuple):
    """Whether a passage is being played to the player."""

    now: bool


class TempoNudged(NamedTuple):
    bpm: int


class ScaleProgress(NamedTuple):
    notes: int | None
    """How many of the nine have been played; None when the check is over."""


class PlanStep(NamedTuple):
    """Where today's practice has got to."""

    number: int
    steps: int
    title: str
    following: str | None
    """The title of the next step, if there is one."""
    done: bool = False
    """Whether the step is done, in which case the plan moves on when the player stops."""


class PlanEnded(NamedTuple):
    """Today's practice is over."""

    lines: tuple[str, ...]
    """What improved, and what is still to mend."""


News = (
    SittingBegan
    | Ready
    | Controls
    | Status
    | Meters
    | Notice
    | LoggingChanged
    | Logged
    | Failed
    | Suggestion
    | PlayedPass
    | Pass
    | Awaiting
    | Demonstrating
    | TempoNudged
    | ScaleProgress
    | PlanStep
    | PlanEnded
)
Event = Feedback | News


class Held(NamedTuple):
    """A note that is sounding now."""

    onset_s: float
    midi: int
    row: int


class Update(NamedTuple):
    """What has happened since the last update, in order."""

    now_s: float
    held: tuple[Held, ...]
    events: tuple[Event, ...]

"""All that a display can ask of a session. A command that cannot be done comes back as a Notice."""

from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from livecoach.engine.config import Strictness
from livecoach.music.embellishments import Placement
from livecoach.music.instruments import InstrumentName, PipeSound
from livecoach.music.note import Hand, Message
from livecoach.music.tune import Tune

if TYPE_CHECKING:
    from livecoach.diagnosis.assessment.advice import Priority


TEMPO_STEP_BPM = 2
"""One press of a key or a button moves the tempo by this much."""


class GetReady:
    """Load the engine now, and not at the first note. A screen asks once it is drawn, so that it is drawn sooner."""


class FollowTune(NamedTuple):
    tune: Tune | None


class StartLoop(NamedTuple):
    tune: Tune


class DrillFaults:
    """Loop an exercise made from the player's recent faults."""


class Cure(NamedTuple):
    """Loop the drill for one cause."""

    cause: "Priority"


class StartPlan(NamedTuple):
    """Start today's practice. Any other drill ends it, as `EndDrill` does."""

    minutes: int
    hand: Hand | None = None


class SkipStep:
    """Skip a step of today's practice."""


class ToggleEcho:
    """Start or stop the drill of listening and repeating."""


class ToggleWait:
    """Start or stop wait mode, which waits for each right note."""


class EndDrill:
    """Go back to the tune that was chosen."""


class TogglePhrase:
    """Play the drill or the current phrase as it should sound, or stop what is playing."""


class TogglePassage(NamedTuple):
    """Play these messages, or stop what is playing."""

    messages: list[Message]


class ToggleMetronome:
    """Start the metronome with a count-in, or stop it."""


class NudgeTempo(NamedTuple):
    bpm: int


FASTER, SLOWER = NudgeTempo(TEMPO_STEP_BPM), NudgeTempo(-TEMPO_STEP_BPM)


class ChooseOutput(NamedTuple):
    name: str
    thru: bool


class AnswerHearing(NamedTuple):
    """If the player cannot hear their instrument, it is sounded on the speakers."""

    can_hear: bool


class ChoosePipeSound(NamedTuple):
    name: PipeSound


class SetLatency(NamedTuple):
    milliseconds: int


class ChoosePort(NamedTuple):
    name: str


class AwaitMidi:
    """Listen to whichever MIDI instrument comes."""


class MidiAppeared:
    """A MIDI input has appeared. A session that is still waiting for a MIDI system switches to it."""


class ChooseMicrophone(NamedTuple):
    name: str


class ChoosePlayer(NamedTuple):
    name: str


class ChooseInstrument(NamedTuple):
    name: InstrumentName


class ChooseProfile(NamedTuple):
    name: str


class SetStrictness(NamedTuple):
    strictness: Strictness


class SetPlacement(NamedTuple):
    placement: Placement


class SetTheme(NamedTuple):
    name: str


class CheckScale(NamedTuple):
    on: bool


class AddTunes(NamedTuple):
    path: Path


DrillCommand = FollowTune | StartLoop | DrillFaults | Cure | ToggleEcho | ToggleWait | EndDrill | TogglePhrase
PlanCommand = StartPlan | SkipStep
TransportCommand = (
    TogglePassage | ToggleMetronome | NudgeTempo | ChooseOutput | AnswerHearing | ChoosePipeSound | SetLatency
)
SittingCommand = ChoosePort | AwaitMidi | MidiAppeared | ChooseMicrophone | ChoosePlayer | ChooseInstrument
"""The commands that may end the sitting and begin another."""
Command = (
    GetReady
    | DrillCommand
    | PlanCommand
    | TransportCommand
    | SittingCommand
    | ChooseProfile
    | SetStrictness
    | SetPlacement
    | SetTheme
    | CheckScale
    | AddTunes
)

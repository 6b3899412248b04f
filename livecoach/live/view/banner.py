"""The one thing to say in large letters, on any display."""

from typing import Literal, NamedTuple

from livecoach.audio.readings import NO_SIGNAL
from livecoach.diagnosis.feedback import LONGEST_SHORT, Doubt, Finding
from livecoach.diagnosis.kind_spec import Severity
from livecoach.diagnosis.kinds import Kind
from livecoach.live.events import Pass, PlanStep, TempoNudged
from livecoach.live.view.state import LiveState
from livecoach.music import chanter
from livecoach.music.log_marks import Masking

Mood = Literal["calm", "good", "caution", "fault"]

RESTING_S = 2.0
CLEAN_NOTES_STEP = 10
_MOODS: dict[Severity, Mood] = {Severity.FAULT: "fault", Severity.CAUTION: "caution", Severity.PRAISE: "good"}


class Banner(NamedTuple):
    word: str
    detail: str
    mood: Mood = "calm"


class Prompts(NamedTuple):
    """The words that tell the player what to press, which differ from one display to another."""

    finished: str = "Press q for the summary"
    skip: str = "  (Esc skips)"
    tempo: str = "The metronome's tempo. Press m to start it."
    follow: str = "Press f to follow {title}"


KEYS = Prompts()


def banner(state: LiveState, clock_s: float, prompts: Prompts = KEYS) -> Banner:
    """Return what to say now.

    `clock_s` is the source's clock, which the metronome follows and which runs between updates.
    """
    if instruction := _instruction(state, clock_s, prompts):
        return instruction
    return _flashed(state.flash.about, prompts) if state.flash else _ongoing(state, prompts)


def _instruction(state: LiveState, clock_s: float, prompts: Prompts) -> Banner | None:
    metronome = state.controls.metronome
    if state.status.state == "ended":
        return Banner("FINISHED", prompts.finished)
    if state.status.state != "listening":
        return _not_listening(state)
    if state.meters and state.meters.level.warning == NO_SIGNAL and not state.analysis.notes:
        return Banner("NO SOUND", "The microphone may be blocked by a privacy setting", "caution")
    if metronome and 0 <= (beat := metronome.beat_at(clock_s)) < metronome.count_in:
        return Banner(str(beat + 1), "Counting in")
    if state.scale_notes is not None:
        names = " ".join("✓" if at < state.scale_notes else name for at, name in enumerate(chanter.NAMES))
        return Banner("PLAY THE SCALE", f"Slowly, going up:  {names}{prompts.skip}")
    if state.demonstrating:
        return _listen(state)
    if state.step and state.step.done:
        return _of_step(state.step)
    return None


def _listen(state: LiveState) -> Banner:
    """Tell the player to listen, and how their last pass went, since the next phrase follows a pass at once."""
    if state.controls.drill != "echo":
        return Banner("LISTEN", "")
    match state.flash.about if state.flash else None:
        case Pass(clean=True):
            return Banner("LISTEN", "That was clean. Here is the next phrase", "good")
        case Pass() as played:
            return Banner("LISTEN", played.text, "caution" if played.judged else "calm")
    return Banner("LISTEN", "Then play it back")


def _not_listening(state: LiveState) -> Banner:
    text = state.status.text
    word = {"no midi": "NO MIDI", "microphone": "NO SOUND"}.get(state.controls.input, "PLUG IN")
    return Banner(word, text if len(text) <= LONGEST_SHORT else text.split(". ")[0])


def _of_step(step: PlanStep) -> Banner:
    if not step.done:
        return Banner(f"STEP {step.number} OF {step.steps}", step.title)
    if step.following:
        return Banner("FINISH", f"Then stop. Next: {step.following}")
    return Banner("FINISH", "Then stop: that is today's practice")


def _flashed(about: Finding | Pass | PlanStep | TempoNudged, prompts: Prompts) -> Banner:
    match about:
        case Finding():
            return Banner(about.kind.spec.banner, about.short, _MOODS[about.severity])
        case PlanStep():
            return _of_step(about)
        case Pass(judged=False):
            return Banner("NOT JUDGED", about.text)
        case Pass():
            return Banner("CLEAN", about.text, "good") if about.clean else Banner("AGAIN", about.text, "caution")
        case TempoNudged():
            return Banner(str(about.bpm), prompts.tempo)


def _ongoing(state: LiveState, prompts: Prompts) -> Banner:
    ledger = state.ledger
    if ledger.doubt is Doubt.OTHER_TUNE and state.suggestion:
        return Banner(Kind.NOT_THE_TUNE.spec.banner, prompts.follow.format(title=state.suggestion.title), "caution")
    if state.silent_s > RESTING_S and state.step:
        return _of_step(state.step)
    if state.silent_s > RESTING_S:
        return Banner("YOUR TURN" if state.controls.drill == "echo" else "READY", "Play when you like")
    if ledger.doubt in (Doubt.OTHER_TUNE, Doubt.UNCLEAR, Doubt.MISFIT):
        return Banner("", ledger.doubt.briefly)
    if ledger.masking and ledger.masking not in (Masking.FAINTNESS, Masking.UNTRIED):
        return Banner("", f"Crossing noises not judged: {ledger.masking.cause}")
    lets_wrong_notes_by = state.controls.drill == "wait"
    if not lets_wrong_notes_by and (clean := ledger.clean_notes // CLEAN_NOTES_STEP * CLEAN_NOTES_STEP):
        return Banner("CLEAN", f"{clean} notes without a slip", "good")
    return Banner("", "Listening")

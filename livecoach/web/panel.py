"""The words and controls round the music, as plain data for the page."""

from typing import Any

from livecoach.diagnosis.feedback import Finding
from livecoach.diagnosis.tempo import is_off
from livecoach.live.view.banner import Banner, Prompts, banner
from livecoach.live.view.state import STARTING, LiveState

PageData = dict[str, Any]
"""Data as the page is sent it, in JSON."""

_PROMPTS = Prompts(
    finished="Touch a mark to read it, or open the review",
    skip="",
    tempo="The metronome's tempo",
    follow="It sounds like {title}",
)


def panel(state: LiveState, clock_s: float) -> PageData:
    said = Banner("", STARTING.text) if state.status is STARTING else banner(state, clock_s, _PROMPTS)
    return {
        "banner": said._asdict() | {"cure": _cure(state, said)},
        "tempo": _tempo(state),
        "beat": _beat(state, clock_s),
        "controls": _controls(state),
    }


def _cure(state: LiveState, said: Banner) -> str:
    """What to do about the correction that is showing; or else why nothing is being marked."""
    about = state.flash.about if state.flash else None
    if isinstance(about, Finding) and about.is_fault and about.short == said.detail:
        return about.kind.spec.cure
    if state.status.state == "waiting":
        return state.status.text.removeprefix(said.detail).lstrip(". ")
    if doubt := state.ledger.lasting_doubt:
        return doubt.while_it_lasts
    return "This sitting is not being logged" if state.logging_has_failed else ""


def _tempo(state: LiveState) -> PageData | None:
    if not state.analysis.estimates:
        return None
    estimate = state.analysis.estimates[-1]
    is_drifting = is_off(estimate) and not estimate.rubato
    if is_drifting:
        trend = f"{'▲ up' if estimate.drift > 0 else '▼ down'} from {estimate.reference_bpm:.0f}"
    else:
        trend = "tempo" if estimate.rubato else "steady"
    return {"bpm": round(estimate.bpm), "trend": trend, "drifting": is_drifting}


def _beat(state: LiveState, clock_s: float) -> PageData | None:
    if not (metronome := state.controls.metronome):
        return None
    beat = metronome.beat_at(clock_s)
    return {"of": metronome.beats_per_bar, "now": beat % metronome.beats_per_bar if beat >= 0 else -1}


def _controls(state: LiveState) -> PageData:
    controls, step = state.controls, state.step
    return {
        "title": controls.current_tune.title if controls.current_tune else "",
        "hasTune": controls.tune is not None,
        "drill": controls.drill or "",
        "bpm": controls.bpm,
        "metronome": controls.metronome is not None,
        "hearing": state.demonstrating,
        "checkingScale": state.scale_notes is not None,
        "suggestion": state.suggestion.title if state.suggestion else "",
        "step": f"Step {step.number} of {step.steps}" if step else "",
        "nextStep": step.following or "" if step else "",
    }

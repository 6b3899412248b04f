"""What can be done while there is nothing to listen to. It takes the place of the empty roll."""

from rich.text import Text

from livecoach.audio.readings import NO_SIGNAL
from livecoach.devices.privacy import only_silence
from livecoach.live.events import InputKind
from livecoach.live.view.state import STARTING, LiveState
from livecoach.report.palette import CAUTION, QUIET

_WAITING: dict[InputKind, str] = {
    "midi": "Coaching begins as soon as a MIDI instrument is plugged in",
    "no midi": "Coaching begins once MIDI is running and an instrument is plugged in",
    "microphone": "Coaching begins as soon as the microphone hears you",
}


def offer(state: LiveState) -> Text | None:
    """Return the choices to offer, or None while the playing can be heard or there is some to look at."""
    kind, status = state.controls.input, state.status
    is_silent = state.meters is not None and state.meters.level.warning == NO_SIGNAL
    if state.analysis.notes or status is STARTING or kind == "recording":
        return None
    if status.state == "listening" and not is_silent:
        return None
    text = Text(only_silence() if status.state == "listening" else status.text, f"bold {CAUTION}")
    if kind != "microphone" and state.controls.last_port:
        text.append(f"\nLast time you played {state.controls.last_port}.", "not bold")
    choices = {
        "Wait": _WAITING[kind],
        "i": "Choose another input" if kind == "microphone" else "Use the microphone, for an acoustic chanter or pipes",
        "v": "Watch the demo",
    }
    lines = [Text.assemble((f"{key:>4}  ", "bold"), meaning) for key, meaning in choices.items()]
    doctor = Text("If this goes on, quit and run: livecoach doctor", QUIET)
    return Text("\n").join([text, Text(), *lines, Text(), doctor])

"""The practice screen's dials: tempo, timing, the metronome's lights, the microphone's level and the tuner."""

from collections.abc import Sequence

from rich.text import Text

from livecoach.devices.news import Meters
from livecoach.diagnosis.tempo import is_off
from livecoach.events import TempoEstimate
from livecoach.live.metronome import Metronome
from livecoach.music import chanter
from livecoach.report.palette import CAUTION, GRACE, MELODY, QUIET, STRAY, sparkline
from livecoach.tui.lettering import large

_NEEDLE_CELLS, _GOOD_CELLS = 6, 2
"""The cells of a needle's dial, and of its good part, on each side of the middle."""
_FULL_SCALE_S, _FULL_SCALE_CENTS = 0.1, 40
_LEVEL_CELLS, _CELL_DB = 12, 5
_TRACE_SHARE = 0.1
"""How far above and below its reference the tempo trace goes."""
_BESIDE_THE_TRACE = 54


def _trend(estimate: TempoEstimate) -> str:
    if estimate.rubato:
        return "tempo"
    if not is_off(estimate):
        return "steady"
    return f"{'▲' if estimate.drift > 0 else '▼'} {abs(estimate.drift):.0%} from {estimate.reference_bpm:.0f}"


def tempo(estimate: TempoEstimate | None, width: int) -> list[Text]:
    if not estimate:
        return [Text(line.center(width), QUIET) for line in (*large("--"), "tempo")]
    style = f"bold {CAUTION}" if is_off(estimate) and not estimate.rubato else "bold"
    return [Text(line.center(width), style) for line in (*large(f"{estimate.bpm:.0f}"), _trend(estimate))]


def timing(estimates: Sequence[TempoEstimate], width: int) -> Text:
    """Where the last beat fell, and the tempo of the last few bars."""
    last = estimates[-1] if estimates else None
    text = Text(" ", QUIET) + _needle("early", last.late_s / _FULL_SCALE_S if last else None, "late   tempo ")
    if last:
        tempos = [estimate.bpm for estimate in estimates[-max(1, width - _BESIDE_THE_TRACE) :]]
        low, high = (1 - _TRACE_SHARE) * last.reference_bpm, (1 + _TRACE_SHARE) * last.reference_bpm
        text.append(sparkline(tempos, low, high), MELODY)
        if last.dot_ratio:
            text.append(f"  dot:cut {last.dot_ratio:.1f}")
    return text


def meters(now: Meters) -> Text:
    """The microphone's level, and the note held against the pipe scale."""
    lit = max(0, min(_LEVEL_CELLS, _LEVEL_CELLS + round(now.level.peak_db / _CELL_DB)))
    text = Text.assemble(
        (" level ", QUIET), ("█" * lit, STRAY if now.level.warning else GRACE), ("░" * (_LEVEL_CELLS - lit), QUIET)
    )
    text.append(f" {now.level.warning:10}", f"bold {STRAY}")
    if tuner := now.tuner:
        text += _needle("flat", tuner.cents / _FULL_SCALE_CENTS, "sharp")
        text.append(f" {chanter.NAMES[tuner.degree]:>2} {tuner.cents:+3.0f}¢", "bold")
        text.append(f"  Low A {tuner.low_a_hz:.0f} Hz", QUIET)
    return text


def _needle(low: str, share: float | None, high: str) -> Text:
    cells = [Text("┼" if at == 0 else "─", QUIET) for at in range(-_NEEDLE_CELLS, _NEEDLE_CELLS + 1)]
    if share is not None:
        at = round(max(-1, min(1, share)) * _NEEDLE_CELLS)
        cells[at + _NEEDLE_CELLS] = Text("●", f"bold {GRACE if abs(at) <= _GOOD_CELLS else CAUTION}")
    return Text.assemble((f"{low} ", QUIET), *cells, (f" {high}", QUIET))


def beats(metronome: Metronome, now_s: float) -> Text:
    beat = metronome.beat_at(now_s)
    lit = beat % metronome.beats_per_bar if beat >= 0 else None
    lights = " ".join("██" if at == lit else "··" for at in range(metronome.beats_per_bar))
    return Text(f"{lights} {metronome.bpm:.0f} ", f"bold {MELODY}")

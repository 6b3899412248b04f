"""The lines of words on the practice screen, each drawn from the LiveState."""

from rich.text import Text

from livecoach.diagnosis.kind_spec import GradePart
from livecoach.live.view.banner import Banner
from livecoach.live.view.state import LiveState
from livecoach.music.note import ROUNDING_QUARTERS, Label
from livecoach.music.places import bar_name
from livecoach.music.tune import ScoreNote, Tune
from livecoach.report.palette import CAUTION, COLOURS, GRACE, QUIET, SHAPES, STRAY
from livecoach.tui import gauges
from livecoach.tui.lettering import large

_LONGEST_SOURCE = 24
_NOTES_AHEAD = 48
_STAND = " g: music stand "
_LABEL_NAMES = {Label.MELODY: "melody", Label.GRACE: "gracenotes", Label.STRAY: "strays"}


def banner_lines(banner: Banner, width: int) -> list[Text]:
    lines = large(banner.word) if len(large(banner.word)[0]) <= width else ["", banner.word, ""]
    return [Text(line.center(width), "bold") for line in lines] + [Text(banner.detail.center(width))]


def status_line(state: LiveState, clock_s: float, width: int, paused: bool, has_stand: bool = False) -> Text:
    controls = state.controls
    left = Text(" ● ", GRACE) if state.status.state == "listening" else Text(" ○ ", QUIET)
    if state.logging_has_failed:
        left += Text("NOT LOGGING ", f"bold {STRAY}")
    drill = {"loop": f"loop at {controls.bpm}: ", "echo": "repeat: ", "wait": "wait: ", None: ""}[controls.drill]
    items = [
        controls.source[:_LONGEST_SOURCE],
        drill + controls.current_tune.title if controls.current_tune else "",
        controls.player,
        f"profile {controls.config.profile.name}",
    ]
    left.append(" · ".join(filter(None, items)), QUIET)
    right = Text("PAUSED (Space) " if paused else "", "bold")
    if controls.metronome:
        right += gauges.beats(controls.metronome, clock_s)
    if has_stand and not right and left.cell_len + len(_STAND) < width:
        right = Text(_STAND, QUIET)
    left.truncate(max(1, width - len(right) - 1), overflow="ellipsis", pad=True)
    return Text(" ").join((left, right))


def score_line(state: LiveState) -> Text:
    if doubt := state.ledger.lasting_doubt:
        return Text(f" {doubt.while_it_lasts}.", f"bold {CAUTION}")
    if tune := state.controls.current_tune:
        if state.next_index is None:
            return Text(" Finding your place…", QUIET)
        return _upcoming(state, tune, state.next_index % len(tune.notes))
    if state.suggestion:
        return Text(f" Sounds like {state.suggestion.title}: press f to follow", "bold")
    return Text()


def _together(one: ScoreNote, other: ScoreNote) -> bool:
    return abs(one.start - other.start) < ROUNDING_QUARTERS


def _joint(before: ScoreNote, note: ScoreNote) -> str:
    if _together(before, note):
        return "+"
    return " " if before.step == note.step else " │ "


def _upcoming(state: LiveState, tune: Tune, index: int) -> Text:
    """The place in the score, and the notes from `index` on."""
    instrument, notes = state.analysis.instrument, tune.notes[index : index + _NOTES_AHEAD]
    text = Text(f" {bar_name(tune, tune.bars[notes[0].bar]).capitalize()}", "bold").append("  next ", QUIET)
    for at, note in enumerate(notes):
        if at:
            text.append(_joint(notes[at - 1], note), f"not bold {QUIET}")
        if form := instrument.embellishment_of(note):
            text.append("'" if len(form.degrees) == 1 else f"{form.family}·", f"not bold {GRACE}")
        style = "bold reverse" if _together(note, notes[0]) else "not bold"
        text.append(instrument.name_of(note, state.analysis.spell), style)
    return text


def counts(state: LiveState) -> Text:
    summary = state.analysis.summary
    items = [
        Text(f" {SHAPES[label]} {summary.labels[label]} {name}", COLOURS[label]) for label, name in _LABEL_NAMES.items()
    ]
    if (changes := summary.tally(GradePart.CHANGES)).played:
        items.append(Text(f" clean changes {changes.clean}/{changes.played}", QUIET))
    if summary.keys:
        items.append(Text(f" {summary.keys[-1]}", "bold"))
    if runs := state.analysis.runs:
        loudness = f", ±{runs[-1].loudness_spread:.0f} vel" if runs[-1].loudness_spread else ""
        items.append(Text(f" run ±{runs[-1].time_spread:.0%}{loudness}", QUIET))
    return Text(" ").join(items)

"""An examination in words: what was seen, and whether coaching will work."""

from collections.abc import Iterable
from statistics import median
from typing import NamedTuple

from livecoach.doctor.messages import FEWEST_INTERVALS, FINEST_GRAIN_S, Examination
from livecoach.engine.config import EngineConfig
from livecoach.music import chanter
from livecoach.music.note import plain_name

FEWEST_NOTES = 8
_GRACENOTE_S = 0.08
"""If no note is shorter than this, no gracenote came through. Chosen."""
_COARSE_GRAIN_S = 0.005
"""Timing steps this long earn a caution, being about a quarter of a gracenote. Chosen."""
_A_HABIT = 0.2
"""The share of notes or changes past which an oddity is the instrument's, and no slip. Chosen."""
_MOST_OTHERS = 6

WORKS, FAILS, UNKNOWN = "Coaching will work.", "Coaching will not work yet.", "Cannot tell whether coaching will work."
PLAY_MORE = "Run this again, and play up the whole scale and then some of a tune."


class Checkup(NamedTuple):
    seen: dict[str, str]
    verdict: str
    advice: list[str]


def of_messages(found: Examination, config: EngineConfig) -> Checkup:
    if not found.presses:
        return _without_notes(found)
    seen = {
        "Notes": _notes(found),
        "Low A": _low_a(found) if config.instrument.scale else "",
        "Drones": _drones(found) if config.instrument.scale else "",
        "Overlap": _overlap(found),
        "Bend": _bend(found),
        "Timing": _timing(found),
        "Velocity": _span(press.velocity for press in found.presses),
        "Channels": _listed(press.channel for press in found.presses),
        "Also sent": _others(found),
    }
    seen = {name: text for name, text in seen.items() if text}
    if len(found.notes) < FEWEST_NOTES:
        return Checkup(seen, UNKNOWN, [f"Too few notes came. {PLAY_MORE}"])
    if fault := _fault(found, config):
        return Checkup(seen, FAILS, [fault])
    if config.instrument.scale and found.low_a is None:
        return Checkup(seen, UNKNOWN, [f"These notes do not show which is Low A. {PLAY_MORE}"])
    return Checkup(seen, WORKS, _cautions(found, config))


def _without_notes(found: Examination) -> Checkup:
    seen = {"Notes": "none", "Other messages": _others(found) or str(found.messages or "none")}
    cure = "If you were playing, put the instrument in MIDI mode and check its cable, or name another port with --port."
    return Checkup(seen, UNKNOWN, [f"No notes came. {cure}"])


def _named(midi: int) -> str:
    return f"{midi} ({plain_name(midi)})"


def _listed(numbers: Iterable[int]) -> str:
    return ", ".join(map(str, sorted(set(numbers))))


def _span(numbers: Iterable[int]) -> str:
    ordered = sorted(numbers)
    return f"always {ordered[0]}" if ordered[0] == ordered[-1] else f"{ordered[0]} to {ordered[-1]}"


def _notes(found: Examination) -> str:
    pitches = sorted(note.midi for note in found.notes or found.presses)
    text = f"{len(pitches)}, from {_named(pitches[0])} to {_named(pitches[-1])}"
    return f"{text}; the shortest lasted {_shortest_s(found) * 1000:.0f} ms" if len(found.notes) > 1 else text


def _shortest_s(found: Examination) -> float:
    """Return the shortest note's length, leaving out the last note, which the end of listening may have cut short."""
    return min(note.duration_s for note in found.notes[:-1])


def _off_the_scale(found: Examination) -> list[int]:
    low_a = found.low_a
    if low_a is None:
        return []
    return [n.midi for n in found.notes if chanter.semitones_above_low_a(n.midi, low_a) not in chanter.SEMITONES]


def _is_a_chanter(found: Examination) -> bool:
    pitches = [note.midi for note in found.notes]
    low_as = range(min(pitches) - max(chanter.SEMITONES), max(pitches) - min(chanter.SEMITONES) + 1)
    unplayable = min(sum(not chanter.playable(midi, low_a) for midi in pitches) for low_a in low_as)
    return max(unplayable, len(_off_the_scale(found))) <= _A_HABIT * len(pitches)


def _low_a(found: Examination) -> str:
    if found.notes and not _is_a_chanter(found):
        return "none fits these notes"
    if found.low_a is None:
        return "not clear from these notes"
    off = _off_the_scale(found)
    return _named(found.low_a) + (f"; notes off its scale: {len(off)} (sent as {_listed(off)})" if off else "")


def _drones(found: Examination) -> str:
    drones = sorted({(press.midi, press.channel) for press in found.drones})
    listed = ", ".join(f"{_named(midi)} on channel {channel}" for midi, channel in drones)
    return f"{listed}; left out of the coaching" if drones else "none seen"


def _overlap(found: Examination) -> str:
    total, overlaps_s, unended = found.changes
    if not total:
        return ""
    text = f"none in {total} changes"
    if overlaps_s:
        text = f"the new note came before the old one's end in {len(overlaps_s)} of {total} changes"
        text += f", typically by {median(overlaps_s) * 1000:.1f} ms"
    return f"{text}; notes with no note-off: {unended}" if unended else text


def _bend(found: Examination) -> str:
    if not found.bends:
        return "none seen"
    text = f"{len(found.bends)} messages, up to {max(map(abs, found.bends)):.0%} of its reach"
    return f"{text}; changes of note made by bend alone: {found.notes_by_bend}" if found.notes_by_bend else text


def _timing(found: Examination) -> str:
    intervals, step_s = found.grain
    if step_s:
        return f"notes arrive in steps of {step_s * 1000:.1f} ms"
    if intervals < FEWEST_INTERVALS:
        return "too few notes of different lengths to tell its grain"
    return f"no steps of {FINEST_GRAIN_S * 1000:.0f} ms or more were found"


def _others(found: Examination) -> str:
    return ", ".join(f"{name} ({count})" for name, count in found.others.most_common(_MOST_OTHERS))


def _fault(found: Examination, config: EngineConfig) -> str | None:
    """Say what would stop coaching from working, if anything, and how to cure it."""
    if found.doubled > _A_HABIT * len(found.presses):
        return "Notes arrive twice. Have the instrument send on one channel, and switch off any MIDI echo or thru."
    if not config.instrument.polyphonic and found.changes.held_together > _A_HABIT * found.changes.total:
        return "Several notes sound at once. For a keyboard, add --instrument keyboard."
    if config.instrument.scale and not _is_a_chanter(found):
        return (
            "These notes are not a chanter's scale. Set the instrument to Highland pipe fingering, or add"
            " --instrument melody."
        )
    set_low_a = config.low_a or config.profile.low_a
    if found.low_a and set_low_a and set_low_a != found.low_a:
        return (
            f"Low A is set to {set_low_a}, but this chanter sends {found.low_a}. Press c in livecoach and play the"
            f" scale, or use --low-a {found.low_a}."
        )
    return None


def _cautions(found: Examination, config: EngineConfig) -> list[str]:
    cautions = []
    if (step_s := found.grain.step_s) and step_s >= _COARSE_GRAIN_S:
        cautions.append(
            f"With steps of {step_s * 1000:.1f} ms, gracenotes are measured roughly and the briefest slips may be"
            " missed. Bluetooth sends in such steps: if you are using it, a USB cable is better."
        )
    if config.instrument.scale and _shortest_s(found) > _GRACENOTE_S:
        cautions.append(
            "No note was as short as a quick gracenote. If you played some, the chanter may be filtering them out,"
            " and crossing noises too: set its transient filter to 0."
        )
    return cautions

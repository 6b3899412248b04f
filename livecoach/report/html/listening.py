"""All that a page can play, as JSON for its script: the notes, the reference, and the player's own sound."""

import base64
from bisect import bisect_left
from collections.abc import Iterable, Sequence
from operator import attrgetter
from typing import Any

from livecoach.devices.speakers.synth import LOW_A_HZ
from livecoach.errors import FileError
from livecoach.events import LabelledNote
from livecoach.formats.sound import clips
from livecoach.music import chanter
from livecoach.music.instruments import Instrument
from livecoach.music.note import A4, A4_HZ
from livecoach.report.html.sheet import Comment, Sheet
from livecoach.review.compare.comparison import REFERENCE
from livecoach.review.own_sound import OwnSound
from livecoach.review.segments import PlayedBar, between, played_bars

MOST_SOUND_S = 180.0
"""A page holds at most this much of the player's own sound. At the rates below, that is 1.4 MB. Chosen."""
_RATE, _BITS_PER_S = 22_050, 48_000
_AROUND_S = 0.6
"""At least this much is played on either side of a fault. Chosen."""
_NOTICED_S = 3.0
"""A note that was left out may be reported up to this long after its bar. Chosen."""
_LONGEST_BAR_S = 20.0
"""If the player stuck in a bar for longer than this, only the fault itself is played. Chosen."""
_MARGIN_S = 0.3
"""This much sound is kept around each passage, for its fade and for a browser that starts a little early. Chosen."""
_ONSET = attrgetter("onset_s")

Span = tuple[float, float]


class PageAudio:
    def __init__(self, instrument: Instrument) -> None:
        self._instrument = instrument
        self._sheets: list[dict[str, Any]] = []
        self._faults: list[Span] = []
        self._bars: list[Span] = []
        """The spans of faults and bars that can be played.

        If the player's own sound will not all fit, faults come first.
        """
        self._notes: list[list[float]] = []
        self._clips: list[dict[str, Any]] = []

    def add(self, sheet: Sheet, reference: Sequence[LabelledNote] = (), whose: str = REFERENCE) -> None:
        """Add what can be played from a sheet. The `reference` notes must have been followed in the sheet's tune."""
        reference = sorted(reference, key=_ONSET)
        self._faults += [_passage(sheet, comment) for view in sheet.views for comment in view.comments]
        shown = [[bar for bar in run.bars if sheet.bars is None or bar.bar in sheet.bars] for run in sheet.runs]
        self._bars += [(bar.start_s, bar.end_s) for bars in reversed(shown) for bar in bars]
        runs = [
            {"name": run.name, "bars": [[*_bar(bar), len(between(run.faults, bar.start_s, bar.end_s))] for bar in bars]}
            for run, bars in zip(sheet.runs, shown)
        ]
        views = [
            {
                "runs": view.runs,
                "ticks": view.ticks,
                "comments": {each.mark: [each.bar, *_rounded(_passage(sheet, each))] for each in view.comments},
            }
            for view in sheet.views
        ]
        self._sheets.append(
            {
                "places": [sheet.place_of(bar) for bar in range(len(sheet.engraving.bars))],
                "runs": runs,
                "views": views,
                "reference": {
                    "name": whose,
                    "bars": [_bar(bar) for bar in played_bars(sheet.engraving.tune, reference)],
                    "notes": [self._note(note) for note in reference],
                },
            }
        )

    def take_notes(self, played: Sequence[LabelledNote]) -> None:
        """Keep the played notes that can be heard from the sheets added so far."""
        notes = sorted(played, key=_ONSET)
        for start_s, end_s in _merged(self._faults + self._bars):
            first, last = (bisect_left(notes, time_s, key=_ONSET) for time_s in (start_s, end_s))
            first -= first > 0 and notes[first - 1].end_s > start_s
            self._notes += [self._note(note) for note in notes[first:last]]

    def take_sound(self, sound: OwnSound) -> str:
        """Keep clips of the player's own sound, and return a sentence that tells the reader what the page holds."""
        wanted = [(start_s - _MARGIN_S, end_s + _MARGIN_S) for start_s, end_s in self._faults + self._bars]
        kept: list[Span] = []
        for span in wanted:
            if _length_s(with_it := _merged([*kept, span])) <= MOST_SOUND_S:
                kept = with_it
        try:
            self._clips = [_clip(sound, span) for span in kept]
        except FileError as error:
            return f"Your playing is synthesised from its notes. {error}"
        if kept == _merged(wanted):
            return "The page holds your own sound."
        return (
            f"The page holds {MOST_SOUND_S / 60:g} minutes of your own sound, the marked places first. The rest is"
            " synthesised from its notes."
        )

    def to_json(self) -> dict[str, Any]:
        return {"voice": self._instrument.name, "notes": self._notes, "clips": self._clips, "sheets": self._sheets}

    def _note(self, note: LabelledNote) -> list[float]:
        """Return a note's onset, length, frequency and velocity. A chanter has its own tuning."""
        tempered_hz = A4_HZ * 2 ** ((note.midi - A4) / 12)
        hertz = LOW_A_HZ * chanter.RATIOS[note.row] if self._instrument.scale else tempered_hz
        velocity = note.velocity if self._instrument.has_dynamics else 100
        return [*_rounded((note.onset_s, note.duration_s)), round(hertz, 1), velocity]


def _rounded(times_s: Span) -> list[float]:
    return [round(float(time_s), 3) for time_s in times_s]


def _bar(bar: PlayedBar) -> list[float]:
    return [bar.bar, *_rounded((bar.start_s, bar.end_s))]


def _passage(sheet: Sheet, comment: Comment) -> Span:
    """Return the span of the bar in which a comment's fault came, with a little before and after the fault itself."""
    time_s = comment.example.time_s

    def distance_s(bar: PlayedBar) -> float:
        return max(bar.start_s - time_s, time_s - bar.end_s)

    bar = min((bar for run in sheet.runs for bar in run.bars if bar.bar == comment.bar), key=distance_s, default=None)
    if bar and distance_s(bar) < _NOTICED_S and bar.end_s - bar.start_s < _LONGEST_BAR_S:
        return min(bar.start_s, time_s - _AROUND_S), max(bar.end_s, time_s + _AROUND_S)
    return time_s - 2 * _AROUND_S, time_s + 2 * _AROUND_S


def _merged(spans: Iterable[Span]) -> list[Span]:
    merged: list[Span] = []
    for start_s, end_s in sorted(spans):
        if merged and start_s <= merged[-1][1]:
            merged[-1] = merged[-1][0], max(end_s, merged[-1][1])
        else:
            merged.append((start_s, end_s))
    return merged


def _length_s(spans: list[Span]) -> float:
    return sum(end_s - start_s for start_s, end_s in spans)


def _clip(sound: OwnSound, span: Span) -> dict[str, Any]:
    packed = clips.mp3(sound.passage(*span, _RATE), _RATE, _BITS_PER_S)
    return {"span": _rounded(span), "mp3": base64.b64encode(packed).decode()}

"""Playing with no score, on the staff: its transcription, with every gracenote and stray that was heard."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from livecoach.engine.transcribe import transcribe
from livecoach.events import LabelledNote, MelodyNoteSpan
from livecoach.formats.score import notation
from livecoach.music.instruments import Instrument
from livecoach.music.note import Label
from livecoach.music.tune import ORNAMENTS, Metre, Tune
from livecoach.report.engraving.staff import USUAL_WIDTH, DrawnNote, Engraving, from_notes
from livecoach.store.conventions import shipped_conventions
from livecoach.store.profiles import shipped_priors

_LIVE_SPANS = 64
"""The barlines of the last few bars are found from this many melody notes, or up to twice as many. Chosen."""
_SAME_S = 1e-6


def engrave_heard(
    notes: Sequence[LabelledNote],
    spans: Sequence[MelodyNoteSpan],
    instrument: Instrument,
    width: float = USUAL_WIDTH,
    last_bars: int | None = None,
    metre: Metre | None = None,
    bpm: float | None = None,
) -> Engraving:
    """Engrave playing that has no score. With `last_bars`, draw only that many closing bars, on one line.

    A gracenote or stray is drawn once the melody note that it leads to has been drawn.
    """
    if last_bars:
        # The window moves in strides, so that the barlines are not judged afresh from another first note each time.
        spans = spans[max(0, len(spans) // _LIVE_SPANS - 1) * _LIVE_SPANS :]
    if not spans:
        return Engraving(Tune("", (), ()), heard=True)
    tune = transcribe(spans, shipped_priors(), "", metre, bpm, conventions=shipped_conventions(), instrument=instrument)
    first = max(0, bisect_left(notes, spans[0].time_s, key=lambda note: note.onset_s))
    while first and notes[first - 1].label != Label.MELODY:
        first -= 1
    heard = _Heard(tune, notes[first:], spans, instrument)
    return heard.engrave(width, last_bars)


class _Heard:
    """A map from each played note to the transcribed note that it is, or leads to."""

    def __init__(
        self, tune: Tune, notes: Sequence[LabelledNote], spans: Sequence[MelodyNoteSpan], instrument: Instrument
    ) -> None:
        self._tune, self._spans, self._instrument = tune, spans, instrument
        self._chords = [chord for _, chord in tune.moments(range(len(tune.notes)))]
        """The score indexes of each span."""
        self._own: dict[int, int] = {}
        """For a played note's number, the score index of the head that stands for it."""
        self._before: dict[int, list[LabelledNote]] = defaultdict(list)
        """For a score index, the small notes that lead to it."""
        self._marks: dict[int, str] = {}
        self._place(notes)

    def _place(self, notes: Sequence[LabelledNote]) -> None:
        times_s, last = [span.time_s for span in self._spans], None
        waiting: list[LabelledNote] = []
        for note in notes:
            at = bisect_right(times_s, note.onset_s + _SAME_S) - 1
            if note.label != Label.MELODY:
                waiting.append(note)
            elif at >= 0 and note.onset_s < self._spans[at].end_s:
                pitch = self._instrument.pitch_of(note.row)
                index = min(self._chords[at], key=lambda index: abs(self._tune.notes[index].midi - pitch))
                self._own[note.number] = index
                self._lead(waiting, last, index)
                waiting, last = [], index
        if last is not None:
            self._own |= {note.number: last for note in waiting if note.settled}

    def _lead(self, small: list[LabelledNote], last: int | None, index: int) -> None:
        """A keyboard's trill is drawn as its sign, on whichever neighbour is nearer in pitch."""
        for note in small:
            if note.ornament in ORNAMENTS and not self._instrument.scale:
                neighbours = (index,) if last is None else (last, index)
                owner = min(neighbours, key=lambda each: abs(self._tune.notes[each].midi - note.midi))
                self._own[note.number], self._marks[owner] = owner, note.ornament or ""
            else:
                self._before[index].append(note)

    def engrave(self, width: float, last_bars: int | None) -> Engraving:
        tune, skipped = self._tune, max(0, len(self._tune.bars) - last_bars) if last_bars else 0
        rows = [list(bar.notes) for bar in tune.bars]
        names, strays = {}, set()
        for index, note in enumerate(tune.notes):
            at, small = rows[note.bar].index(note.written), self._before.get(index, [])
            graces = tuple(self._instrument.pitch_of(each.row) for each in small)
            marks = (self._marks[index],) if index in self._marks else ()
            rows[note.bar][at] = note.written._replace(graces=graces, marks=marks)
            if note.bar >= skipped:
                names[index] = name = notation.note_id(note.bar - skipped, at)
                strays |= {notation.grace_id(name, at) for at, each in enumerate(small) if each.label == Label.STRAY}
        bars = tuple(replace(bar, notes=tuple(row)) for bar, row in zip(tune.bars, rows))[skipped:]
        shown = replace(tune, bars=bars, order=tuple(range(len(bars))))
        engraving = from_notes(shown, width, bool(self._instrument.scale), strays, one_line=bool(last_bars))
        by_name = {drawn.id: drawn for drawn in engraving.notes.values()}
        notes = self._by_number({index: by_name[name] for index, name in names.items() if name in by_name})
        return replace(engraving, notes=notes, heard=True, bar_times_s=self._bar_times_s()[skipped:])

    def _by_number(self, drawn: dict[int, DrawnNote]) -> dict[int, DrawnNote]:
        """Key the drawn notes by played note's number. A gracenote's `graces` are its whole embellishment."""
        notes = {}
        for index, note in drawn.items():
            small = list(zip(self._before.get(index, []), note.graces))
            drawn[index] = note = note._replace(graces=tuple(name for each, name in small if each.label != Label.STRAY))
            for each, name in small:
                graces = () if each.label == Label.STRAY else note.graces
                notes[each.number] = note._replace(id=name, ties=(), graces=graces)
        return notes | {number: drawn[index] for number, index in self._own.items() if index in drawn}

    def _bar_times_s(self) -> tuple[tuple[float, float], ...]:
        """Time each bar from its first new note to the end of its last.

        A bar with no new note repeats the times before.
        """
        times_s: dict[int, tuple[float, float]] = {}
        for span, chord in zip(self._spans, self._chords):
            bar = self._tune.notes[chord[0]].bar
            times_s[bar] = times_s.get(bar, (span.time_s,))[0], span.end_s
        for bar in range(len(self._tune.bars)):
            times_s.setdefault(bar, times_s.get(bar - 1, (0.0, 0.0)))
        return tuple(times_s[bar] for bar in range(len(self._tune.bars)))

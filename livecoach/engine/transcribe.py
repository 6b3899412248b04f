"""Write down what was played: in the bars of the tune that was followed, or else in those that convention suggests."""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import accumulate, groupby
from statistics import median

from livecoach.engine import score_bars
from livecoach.engine.quantise import Quantised, quantise
from livecoach.engine.score_bars import FollowedSpans
from livecoach.events import MelodyNoteSpan
from livecoach.models.conventions import BEAT, IN_HALVES, NO_CONVENTIONS, Conventions, CountedNote
from livecoach.models.priors import TICKS, Priors
from livecoach.models.rhythm import metre_of
from livecoach.models.rhythm_parameters import USUAL_BPM
from livecoach.music.instruments import PIPES, Instrument
from livecoach.music.note import Hand
from livecoach.music.tune import LEFT, RIGHT, Bar, Metre, Tune, Written

FEWEST_FOR_CONVENTIONS = 24
"""A phrase with fewer melody notes than this says too little about the tune's type. Chosen."""
HURRIED = 1.1
"""Playing faster than this multiple of its style's usual tempo may have had half beats taken for whole ones. Chosen."""
NEARLY_ON_THE_BEAT = 0.2
"""A first note that is late by no more than this share of a beat is on the beat, and was only cut short. Chosen."""
LET_GO_S = 0.1
"""One hand holds on through the other's note if its key is still down this long after that note begins. Chosen."""
_MIDDLE_C, _LARGEST_CHORD = 60, 12


def transcribe(
    spans: Sequence[MelodyNoteSpan],
    priors: Priors,
    title: str,
    metre: Metre | None = None,
    bpm: float | None = None,
    *,
    conventions: Conventions = NO_CONVENTIONS,
    instrument: Instrument = PIPES,
    followed: Tune | None = None,
) -> Tune:
    """Write spans down as a tune, with a part for each phrase.

    There must be at least one span, and any score indexes are those of `followed`.
    """
    pipes = bool(instrument.scale)
    if followed:
        metre, bpm = followed.metre, bpm or score_bars.tempo(spans, followed)
    opens = [at for at, span in enumerate(spans) if span.opens_phrase or not at] + [len(spans)]
    phrases = [spans[low:high] for low, high in zip(opens, opens[1:])]
    style, counted, period_s = _count(phrases, priors, metre, bpm, conventions if pipes else NO_CONVENTIONS)
    felt = metre_of(style)
    metre = metre or felt

    def by_ear(first: int, stop: int) -> Iterator[FollowedSpans]:
        for low, notes in zip(opens, counted):
            if own := notes[max(0, first - low) : max(0, stop - low)]:
                shift = own[0].start // BEAT * BEAT
                own = [note._replace(start=note.start - shift) for note in own]
                yield _barred(max(low, first), own, metre, felt, conventions.places(own, felt, pipes))

    if followed:
        lengths = [Fraction(felt.beat_quarters) * note.length / BEAT for notes in counted for note in notes]
        passages = list(score_bars.passages(spans, lengths, followed, by_ear))
    else:
        passages = list(by_ear(0, len(spans)))
    two_handed = followed if followed and followed.has_two_hands else None
    staves = [_staves(span, two_handed) for span in spans] if instrument.polyphonic else None
    bars: list[Bar] = []
    for passage in passages:
        bars += _filled(passage, spans, bars[-1].part if bars else 0, staves)
    bpm = bpm or round(60 / period_s * felt.beat_quarters / metre.beat_quarters)
    kind = followed.kind if followed else style.split()[0].capitalize() if pipes else ""
    composer = followed.composer if followed else ""
    return Tune(title, tuple(bars), tuple(range(len(bars))), kind, composer, bpm)


def _count(
    phrases: list[Sequence[MelodyNoteSpan]],
    priors: Priors,
    metre: Metre | None,
    bpm: float | None,
    conventions: Conventions,
) -> tuple[str, list[list[CountedNote]], float]:
    """Return the style, each phrase counted in beats, and a beat's length in seconds.

    Timing finds the beat, and the conventions settle the style.
    """
    heard, quantised = quantise(phrases, priors, metre, bpm)
    counted = [_counted(phrase, each, metre_of(heard)) for phrase, each in zip(phrases, quantised)]
    period_s = median(each.period_s for each in quantised for _ in each.ticks)
    if len(longest := max(counted, key=len)) < FEWEST_FOR_CONVENTIONS:
        return heard, counted, period_s
    is_hurried = 60 / period_s > HURRIED * USUAL_BPM[heard.split()[0]]
    usual = conventions.style(longest, heard, may_be_halves=is_hurried and not (metre or bpm))
    if usual == IN_HALVES:
        return _count(phrases, priors, None, round(30 / period_s), conventions)
    return usual if not metre or metre_of(usual) == metre_of(heard) else heard, counted, period_s


def _counted(phrase: Sequence[MelodyNoteSpan], quantised: Quantised, metre: Metre) -> list[CountedNote]:
    """Count a phrase in beats. Where the player stumbled, the note before takes up the slack to keep beats whole."""
    scale = BEAT / (metre.beat_quarters * TICKS)
    in_beat = [round(tick * scale) % BEAT for tick in quantised.ticks]
    notes, now = [], in_beat[0] if in_beat[0] > NEARLY_ON_THE_BEAT * BEAT else 0
    for span, ticks, following in zip(phrase, quantised.lengths, [*in_beat[1:], None]):
        length = round(ticks * scale)
        if following is not None and (slack := (following - now - length) % BEAT):
            length += slack - BEAT if slack > BEAT / 2 and length + slack > BEAT else slack
        notes.append(CountedNote(now, length, span.midi, span.graces))
        now += length
    return notes


def _barred(first: int, notes: list[CountedNote], metre: Metre, felt: Metre, places: list[int]) -> FollowedSpans:
    """Put counted notes into bars. Where beats were left out or added, the bar is left short or long."""
    beat = Fraction(felt.beat_quarters)
    lines = [at for at, place in enumerate(places) if not at or place <= places[at - 1]] + [len(places)]
    is_pick_up = bool(places[0] or notes[0].start)
    bars = [
        Bar((), float((high - low) * beat), metre, number=number)
        for number, (low, high) in enumerate(zip(lines, lines[1:]), 0 if is_pick_up else 1)
    ]
    times = [*(note.start for note in notes), notes[-1].start + notes[-1].length]
    return FollowedSpans(first, [time * beat / BEAT for time in times], bars)


def _staves(span: MelodyNoteSpan, followed: Tune | None) -> dict[int, Hand]:
    """Give each key of a chord its hand: the score's if it has the key there, or else by its side of middle C."""
    staves = {midi: LEFT if midi < _MIDDLE_C else RIGHT for midi in (*span.chord, span.midi)}
    if followed and (at := span.score_index) is not None:
        near = followed.notes[max(0, at - _LARGEST_CHORD) : at + _LARGEST_CHORD]
        staves |= {n.midi: n.hand for n in near if n.start == followed.notes[at].start and n.midi in staves}
    return staves


def _filled(
    passage: FollowedSpans, spans: Sequence[MelodyNoteSpan], parts_before: int, staves: list[dict[int, Hand]] | None
) -> Iterator[Bar]:
    """Lay notes into bars, tying across barlines. The first bar begins with a note, and the last ends with one."""
    times = passage.times
    lines = list(accumulate((score_bars.exact(bar.quarters) for bar in passage.bars), initial=Fraction()))
    lines[0], lines[-1] = times[0], times[-1]
    rows: list[list[Written]] = [[] for _ in passage.bars]
    own = spans[passage.first : passage.first + len(times) - 1]
    hands = staves and staves[passage.first :]
    for at, span in enumerate(own):
        for midi in (*span.chord, span.midi):
            staff = hands[at][midi] if hands else RIGHT
            start, end = times[at], times[_let_go(own, hands, at, staff) if hands else at + 1]
            graces = span.graces if midi == span.midi else ()
            while start < end:
                bar = bisect_right(lines, start) - 1
                stop = min(end, lines[bar + 1])
                note = Written(midi, float(start - lines[bar]), float(stop - start), graces, tied=stop < end)
                rows[bar].append(note._replace(staff=staff))
                start, graces = stop, ()
    for part, (_, indexes) in enumerate(groupby(range(len(rows)), key=lambda at: passage.bars[at].part), 1):
        for at in indexes:
            notes = tuple(sorted(rows[at], key=lambda note: (note.start, note.midi)))
            yield replace(
                passage.bars[at], notes=notes, quarters=float(lines[at + 1] - lines[at]), part=parts_before + part
            )


def _let_go(spans: Sequence[MelodyNoteSpan], staves: list[dict[int, Hand]], at: int, staff: int) -> int:
    """The span at which a hand's notes end: the next that the hand plays in, or the first that it was not held into."""
    for later in range(at + 1, len(spans)):
        if staff in staves[later].values() or spans[later].time_s + LET_GO_S > spans[at].end_s:
            return later
    return len(spans)

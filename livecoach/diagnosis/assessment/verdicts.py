"""The verdicts on bars, changes and embellishments, which the text, the page and the engraved music all show."""

from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from livecoach.diagnosis.assessment.entries import Entry, Verdict, judge
from livecoach.diagnosis.assessment.grade import unjudged
from livecoach.diagnosis.assessment.ledger import Ledger
from livecoach.diagnosis.assessment.summary import Summary
from livecoach.diagnosis.assessment.tallies import BarTally, EmbellishmentTally, Tally, TuneTally
from livecoach.music.tune import ScoreNote, Tune

FEWEST_TRIES = 3
"""A change or an embellishment is called good only after this many playings. Chosen."""
JUDGED_SHARE = 0.5
"""A bar is good only if more than this share of its notes was judged. The first few go to finding the place. Chosen."""

BarNumber = tuple[int, int]
_SIGNS = {Verdict.GOOD: "✓", Verdict.BAD: "✕", Verdict.CAUTION: "!", Verdict.UNKNOWN: "·"}


class MappedBar(NamedTuple):
    number: int
    verdict: Verdict
    sign: str
    late_s: float | None


def of_bars(tune: Tune, entries: Iterable[Entry]) -> dict[BarNumber, Verdict]:
    """Judge every bar by the entries on its notes. If one hand played nothing, a bar can be good without it."""
    numbers = [bar.numbers for bar in tune.bars]
    on_bar: dict[BarNumber, list[Entry]] = defaultdict(list)
    judged, written = defaultdict[BarNumber, list[ScoreNote]](list), defaultdict[BarNumber, list[ScoreNote]](list)
    for entry in entries:
        if entry.index is not None:
            note = tune.notes[entry.index]
            on_bar[numbers[note.bar]].append(entry)
            judged[numbers[note.bar]] += [] if entry.finding else [note]
    hands = {note.hand for notes in judged.values() for note in notes}
    for note in tune.notes:
        if note.hand in hands and not note.optional:
            written[numbers[note.bar]].append(note)
    verdicts = {number: judge(on_bar[number]).verdict for number in sorted(numbers)}
    return {
        number: Verdict.UNKNOWN if verdict is Verdict.GOOD and not _covers(judged[number], written[number]) else verdict
        for number, verdict in verdicts.items()
    }


def _covers(judged: list[ScoreNote], written: list[ScoreNote]) -> bool:
    heard, wanted = ({(note.on_page, note.midi) for note in notes} for notes in (judged, written))
    return len(heard) > JUDGED_SHARE * len(wanted) and {note.hand for note in judged} >= {note.hand for note in written}


def bar_map(ledger: Ledger, tally: TuneTally) -> dict[int, list[MappedBar]]:
    """Return every bar of one tune that was played, by part."""
    parts = defaultdict(list)
    for (part, number), verdict in of_bars(tally.tune, ledger.about(tally.tune)).items():
        bar = tally.bars.get((part, number), BarTally())
        late_s = bar.late_s if bar.timed and verdict is not Verdict.UNKNOWN else None
        parts[part].append(MappedBar(number, verdict, f"{_SIGNS[verdict]}{bar.faults or ''}", late_s))
    return dict(parts)


def of_change(summary: Summary, tally: Tally) -> Verdict:
    if tally.faults:
        return Verdict.BAD
    return Verdict.GOOD if tally.played >= FEWEST_TRIES and not unjudged(summary) else Verdict.UNKNOWN


def of_embellishment(summary: Summary, tally: EmbellishmentTally) -> Verdict:
    """Judge an embellishment. Even if it came off every time, it may be out of proportion, or lose the beat."""
    subjects = (subject for causes in summary.causes.values() for subject in causes.subjects)
    if any((subject.after, subject.token) == (tally.target, tally.token) for subject in subjects if subject.token):
        return Verdict.BAD
    return of_change(summary, tally) if was_judged(tally) else Verdict.UNKNOWN


def was_judged(tally: EmbellishmentTally) -> bool:
    """Return whether an embellishment was judged. A keyboard's ornaments are only named."""
    return bool(tally.measured or tally.faults)


def embellishments(summary: Summary) -> list[tuple[str, EmbellishmentTally]]:
    """List the embellishments played, the commonest first, without single gracenotes."""
    found = [(title, each) for title, each in summary.embellishments.items() if not each.is_single_gracenote]
    return sorted(found, key=lambda item: -item[1].played)


def no_cause(summary: Summary) -> str:
    """Return what to say when there are findings, and no advice."""
    if (count := summary.faults.total()) == 1:
        return "There was one finding, which may be chance."
    return f"No one cause stands out among the {count} findings."

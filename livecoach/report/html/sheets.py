"""Choose the music for a page. However long the sitting, a bounded amount is engraved, and the page says what."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from itertools import pairwise

from livecoach.diagnosis.assessment import advice
from livecoach.diagnosis.assessment.entries import Entry
from livecoach.diagnosis.words import duration
from livecoach.events import LabelledNote
from livecoach.music.note import FRESH_START_S, Label
from livecoach.music.tune import Tune
from livecoach.report.engraving.heard import engrave_heard
from livecoach.report.engraving.marks import as_heard, mark_of
from livecoach.report.engraving.staff import Engraving, engrave
from livecoach.report.html import fingers, pencilling
from livecoach.report.html.pencilling import Remark
from livecoach.report.html.sheet import Comment, MarkedView, PlayableBars, Sheet
from livecoach.review import segments
from livecoach.review.analysis import Analysis
from livecoach.review.segments import PlayedBar, TimeThrough, TunePlayed, between

# All chosen, to keep a page to a megabyte or two and a few seconds.
MOST_TUNES = 3
MOST_TIMES = 6
"""At most this many times through one tune can be seen and heard by themselves."""
MOST_NOTES = 1200
"""At most this many notes and gracenotes of a tune are drawn. A longer tune shows the lines with most marks."""
WHOLE_S, MOST_TAKES = 180.0, 6
"""Playing without a tune is all written down, up to this time and this many takes."""
STRETCH_S, MOST_STRETCHES = 24.0, 4
"""If there is more playing without a tune, this many stretches of about this length are written down."""
WIDTHS = {"wide": 1000, "narrow": 400}
"""The widths of the music in pixels: for a computer or paper, and for a phone."""
_FEWEST_NOTES = 8
"""A take with fewer notes is only a try. It is written down only if it has a fault, or there is nothing else."""


def unmarked(tune: Tune, heading: str, about: str) -> Sheet:
    """A tune to read and listen to."""
    return Sheet(heading, about, _at_each_width(partial(engrave, tune)), views=[MarkedView("", "", [], [], [])])


def of(analysis: Analysis) -> tuple[list[Sheet], list[str]]:
    """The sheets, and what has been left out."""
    playing, left_out = segments.times_through(analysis.ledger), []
    sheets = [_of_tune(each, analysis) for each in playing.tunes[:MOST_TUNES]]
    if others := playing.tunes[MOST_TUNES:]:
        left_out.append(f"The {MOST_TUNES} tunes and drills played longest are shown, and not the other {len(others)}.")
    free_s = sum(take[-1].end_s - take[0].onset_s for take in playing.free)
    faults = analysis.faults
    takes = [
        each for each in playing.free if len(each) >= _FEWEST_NOTES or between(faults, each[0].onset_s, each[-1].end_s)
    ]
    takes = takes if takes or sheets else playing.free
    if free_s > WHOLE_S or len(takes) > MOST_TAKES:
        takes = _most_telling(takes, analysis)
        left_out.append(
            f"Of {duration(free_s)} played without a score, the {len(takes)} stretches with most to work on are"
            " written down."
        )
    heard = [sheet for take in takes if (sheet := _of_take(take, analysis))]
    return heard + sheets if free_s > sum(each.length_s for each in playing.tunes) else sheets + heard, left_out


def _at_each_width(engraved: Callable[..., Engraving]) -> dict[str, Engraving]:
    return {name: engraved(width=width) for name, width in WIDTHS.items()}


def _of_tune(played: TunePlayed, analysis: Analysis) -> Sheet:
    tune, times = played
    count, zero_s = len(times), analysis.notes[0].onset_s
    sheet = unmarked(tune, tune.title, " · ".join(filter(None, (tune.kind, tune.composer))))
    chosen = _worth_hearing(times)
    sheet.runs = [
        PlayableBars(f"Time {at + 1}" if count > 1 else "", times[at].bars, times[at].faults) for at in chosen
    ]
    name = f"All {count} times together" if count > 2 else "Both times together"
    sheet.views = [_view(sheet, name, times, analysis.ledger.about(tune), list(range(len(chosen))), analysis)]
    if count > 1:
        for run, at in enumerate(chosen):
            name = f"Time {at + 1}, at {_minutes(times[at].start_s - zero_s)}: {_findings(len(times[at].faults))}"
            sheet.views.append(_view(sheet, name, [times[at]], times[at].entries, [run], analysis))
    if count > len(chosen):
        said = f" You can pick out {len(chosen)}: the first, the latest, and those with most and fewest findings."
        sheet.views[0] = sheet.views[0]._replace(about=sheet.views[0].about + said)
    return sheet


def _minutes(seconds: float) -> str:
    return "{}:{:02}".format(*divmod(round(seconds), 60))


def _findings(count: int) -> str:
    return f"{count} finding{'' if count == 1 else 's'}"


def _worth_hearing(times: list[TimeThrough]) -> list[int]:
    """Return the indexes of the times through to offer, in order.

    Only those that went most of the way compete for having the most and the fewest findings.
    """
    longest = max(len({bar.step for bar in time.bars}) for time in times)
    whole = [at for at, time in enumerate(times) if len(time.bars) > longest / 2]
    extremes = [pick(whole, key=lambda at: len(times[at].faults) / len(times[at].bars)) for pick in (max, min)]
    wanted = dict.fromkeys((0, len(times) - 1, *extremes, *reversed(whole), *reversed(range(len(times)))))
    return sorted(list(wanted)[:MOST_TIMES])


def _view(
    sheet: Sheet, name: str, times: list[TimeThrough], entries: list[Entry], runs: list[int], analysis: Analysis
) -> MarkedView:
    engraving, together = sheet.engraving, len(times) > 1
    every = pencilling.remarks(mark_of(entry, engraving) for entry in entries if entry.finding)
    ticks = pencilling.ticks(entries, engraving)
    about = [f"Marks from {len(times)} times through. A slip that came again has one mark."] if together else []
    if not sheet.marks and sheet.bars is None and (bars := _bars_to_show(engraving, times, every)):
        sheet.bars = bars
        about.append(f"It is long, so {len(bars)} of its {len(engraving.bars)} bars are shown: those with most marks.")
    visible = [each for each in every if sheet.bars is None or each.mark.bar in sheet.bars]
    most = pencilling.MOST_TOGETHER if together else pencilling.MOST_REMARKS
    shown = pencilling.fewer(visible, most, advice.priorities(analysis.summary))
    if len(shown) < len(every):
        about.append(f"Of {len(every)} different slips, {len(shown)} are marked, the commonest first.")
    comments = _comments(sheet, shown, [sheet.runs[at] for at in runs], analysis)
    return MarkedView(name, " ".join(about), comments, [sheet.number_of(tick) for tick in ticks], runs)


def _bars_to_show(engraving: Engraving, times: list[TimeThrough], remarks: list[Remark]) -> set[int] | None:
    """Return the bars to show of a long tune, or None to show them all."""
    lines: dict[int, list[int]] = {}
    for at, bar in enumerate(engraving.bars):
        lines.setdefault(bar.system, []).append(at)
    sizes = [sum(1 + len(note.graces) for note in bar.notes) for bar in engraving.tune.bars]
    if sum(sizes) <= MOST_NOTES:
        return None
    marks = Counter(engraving.bars[remark.mark.bar].system for remark in remarks for _ in remark.findings)
    played = {engraving.bars[bar.bar].system for time in times for bar in time.bars}
    chosen: set[int] = set()
    for line in sorted(played, key=lambda line: (-marks[line], line)):
        if chosen and sum(sizes[bar] for bar in (*chosen, *lines[line])) > MOST_NOTES:
            break
        chosen.update(lines[line])
    return chosen


def _comments(sheet: Sheet, remarks: Iterable[Remark], runs: list[PlayableBars], analysis: Analysis) -> list[Comment]:
    """Return a comment for each remark, in the order of the music.

    Each describes the slip's last occurrence, preferring one in the runs that can be heard in full.
    """
    at_hand = {id(fault) for run in runs for fault in run.faults}
    tune = None if sheet.engraving.heard else sheet.engraving.tune
    spots, comments = sheet.engraving.spots, []

    def on_the_page(remark: Remark) -> tuple[int, float]:
        return remark.mark.bar, spot.box.left if (spot := spots.get(remark.mark.note)) else 0.0

    for remark in sorted(remarks, key=on_the_page):
        example = max(remark.findings, key=lambda finding: (id(finding) in at_hand, finding.time_s))
        diagram = fingers.of(example, tune) if analysis.instrument.scale else None
        comments.append(Comment(sheet.number_of(remark), remark.mark.bar, remark.findings, example, diagram))
    return comments


def _most_telling(takes: list[list[LabelledNote]], analysis: Analysis) -> list[list[LabelledNote]]:
    """Choose the stretch that best shows each piece of advice, then those with most faults. Return them in order."""
    faults = analysis.faults
    found = [
        (notes, between(faults, notes[0].onset_s, notes[-1].end_s)) for take in takes for notes in _stretches(take)
    ]
    found.sort(key=lambda each: (len(each[1]), len(each[0])), reverse=True)
    examples = []
    for cause in advice.priorities(analysis.summary):
        counts = [sum(pencilling.shows(fault, cause) for fault in its_faults) for _, its_faults in found]
        examples.append(counts.index(max(counts)))
    chosen = list(dict.fromkeys((*examples, *range(len(found)))))[:MOST_STRETCHES]
    return sorted((found[at][0] for at in chosen), key=lambda notes: notes[0].onset_s)


def _stretches(take: list[LabelledNote]) -> list[list[LabelledNote]]:
    """Cut a take by length and at pauses, where the player may have begun something else. Embellishments stay whole."""
    stretches, quiet_s = [[take[0]]], take[0].end_s
    for before, note in pairwise(take):
        is_full = note.onset_s - stretches[-1][0].onset_s > STRETCH_S and before.label == Label.MELODY
        if is_full or note.onset_s - quiet_s > FRESH_START_S:
            stretches.append([])
        stretches[-1].append(note)
        quiet_s = max(quiet_s, note.end_s)
    return stretches


def _of_take(notes: Sequence[LabelledNote], analysis: Analysis) -> Sheet | None:
    start_s, end_s, zero_s = notes[0].onset_s, max(note.end_s for note in notes), analysis.notes[0].onset_s
    spans = [span for span in analysis.spans if start_s < span.end_s <= end_s]
    engravings = _at_each_width(partial(engrave_heard, notes, spans, analysis.instrument))
    if not engravings["wide"].systems:
        return None
    heading = f"As it was heard, {_minutes(start_s - zero_s)} to {_minutes(end_s - zero_s)}"
    sheet = Sheet(heading, "Written down from the playing: the metre and the barlines are a guess.", engravings)
    faults = between(analysis.faults, start_s, end_s)
    bars = [PlayedBar(at, at, *times_s) for at, times_s in enumerate(sheet.engraving.bar_times_s)]
    for bar, following in pairwise(bars):
        bar.end_s = max(bar.end_s, following.start_s)
    bars[0].start_s, bars[-1].end_s = start_s, end_s
    sheet.runs = [PlayableBars("", bars, faults)]
    every = pencilling.remarks(as_heard(fault, sheet.engraving, notes) for fault in faults)
    shown = pencilling.fewer(every, pencilling.MOST_REMARKS, advice.priorities(analysis.summary))
    about = f"Of {len(every)} slips, {len(shown)} are marked." if len(shown) < len(every) else ""
    sheet.views = [MarkedView("", about, _comments(sheet, shown, sheet.runs, analysis), [], [0])]
    return sheet

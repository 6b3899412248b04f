"""What a summary means for the player: the things most worth working on, and what went well."""

from collections.abc import Iterator
from typing import NamedTuple

from livecoach.diagnosis.assessment import weak_phrases
from livecoach.diagnosis.assessment.entries import Verdict
from livecoach.diagnosis.assessment.grade import cost, unjudged
from livecoach.diagnosis.assessment.summary import Summary
from livecoach.diagnosis.assessment.tallies import Tally
from livecoach.diagnosis.assessment.verdicts import of_embellishment
from livecoach.diagnosis.feedback import Doubt, Subject
from livecoach.diagnosis.keyboard.touch import spreads_in_words
from livecoach.diagnosis.kind_spec import About, GradePart, Grouping, Severity
from livecoach.diagnosis.kinds import Kind
from livecoach.diagnosis.words import change_name, duration
from livecoach.melody.phrases import excerpt, phrase_at
from livecoach.music.note import Label
from livecoach.music.tune import Tune

MOST_PRIORITIES = 3
FEWEST_FAULTS = 2
"""A fault that came only once may be chance."""
FEWEST_CHANGES, PRAISED_CLEAN_SHARE = 10, 0.9
FEWEST_WRITTEN_NOTES, NEGLIGIBLE_SHARE = 16, 0.03
"""Saying that every note was as written, or that there is nothing to correct, takes this many judged notes.

Up to this share of the notes may have gone unjudged, since finding one's way into a tune takes a few.
"""
HELD_DRIFT = 0.025
FEWEST_MASKED = 4
"""The advice says why crossing noises could not be judged only if at least this many notes were masked."""
ALL_SHARE = 0.9
"""More of the playing than this is spoken of as all of it."""


class Priority(NamedTuple):
    """A cause that is worth working on."""

    cost: float
    """The marks that the cause takes off the grade."""
    text: str
    kind: Kind
    subject: Subject = Subject()
    phrase: Tune | None = None
    """The phrase to loop, for a fault in a tune."""

    @property
    def cure(self) -> str:
        return f"{self.kind.spec.cure}."


def priorities(summary: Summary) -> list[Priority]:
    """The few causes to work on, the costliest first. Playing another tune comes before all: it explains the rest."""
    found = [each for by in (_by_change, _by_embellishment, _by_phrase, _by_kind) for each in by(summary)]
    found.sort(key=lambda each: (each.kind is not Kind.NOT_THE_TUNE, -each.cost, each.text))
    return found[:MOST_PRIORITIES]


def _advice(kind: Kind, count: int, **others: object) -> str:
    return kind.spec.advice.format(count=count, how_often=f" {count} times" if count > 1 else "", **others)


def _commonest(summary: Summary, grouping: Grouping) -> Kind:
    """Return the commonest of the kinds that are added up together. Its advice speaks for them all."""
    return max((kind for kind in Kind if kind.spec.grouping is grouping), key=summary.faults.__getitem__)


def _of_tally(summary: Summary, kind: Kind, topic: str, tally: Tally, subject: Subject) -> Priority:
    text = _advice(kind, tally.faults, topic=topic, played=tally.played)
    return Priority(cost(summary, kind.spec.part, tally.faults), text, kind, subject)


def _by_change(summary: Summary) -> Iterator[Priority]:
    kind = _commonest(summary, Grouping.CHANGE)
    for change, tally in summary.changes.items():
        if tally.faults >= FEWEST_FAULTS:
            yield _of_tally(summary, kind, change_name(*change), tally, Subject(*change))


def _by_embellishment(summary: Summary) -> Iterator[Priority]:
    kind = _commonest(summary, Grouping.EMBELLISHMENT)
    for title, tally in summary.embellishments.items():
        if tally.faults >= FEWEST_FAULTS and not tally.is_single_gracenote:
            yield _of_tally(summary, kind, title, tally, Subject(after=tally.target, token=tally.token))


def _by_phrase(summary: Summary) -> Iterator[Priority]:
    kind = _commonest(summary, Grouping.PHRASE)
    for tally in summary.tunes.values():
        if (weakest := weak_phrases.weakest(tally)) and weakest.is_misread:
            text = _advice(kind, weakest.faults, topic=weakest.tune.title, phrase=weakest.phrase.name)
            yield Priority(cost(summary, kind.spec.part, weakest.faults), text, kind, phrase=weakest.excerpt)


def _by_kind(summary: Summary) -> Iterator[Priority]:
    for kind, causes in summary.causes.items():
        spec, count = kind.spec, summary.faults[kind]
        may_be_chance = count < FEWEST_FAULTS and spec.severity is Severity.FAULT
        if spec.grouping is not Grouping.CAUSE and (spec.grouping is not Grouping.KIND or may_be_chance):
            continue
        ((topic, times),) = causes.topics.most_common(1)
        latest, tune = causes.latest[topic]
        phrase = excerpt(tune, phrase_at(tune, latest.place.score_index)) if tune and latest.place else None
        text = _advice(kind, count, topic=topic, most="most often" if times > 1 else "once", latest=latest.message)
        yield Priority(cost(summary, spec.part, count), text, kind, latest.evidence.subject, phrase)


def strengths(summary: Summary) -> list[str]:
    """Return a sentence for each thing that went well. Nothing is praised unless it was judged."""
    if unjudged(summary):
        return []
    good = []
    changes, written = summary.tally(GradePart.CHANGES), summary.tally(GradePart.NOTES)
    if changes.played >= FEWEST_CHANGES and changes.clean_share >= PRAISED_CLEAN_SHARE:
        good.append(f"{changes.clean} of {changes.played} tricky changes were clean.")
    movements = ((tally, title) for title, tally in summary.embellishments.items() if tally.evenness)
    if came_off := [(t.played, title) for t, title in movements if of_embellishment(summary, t) is Verdict.GOOD]:
        times, title = max(came_off)
        good.append(f"The {title} came off all {times} times.")
    departures = written.faults + sum(tally.departures_at.total() for tally in summary.tunes.values())
    departures += sum(count for kind, count in summary.faults.items() if kind.spec.grouping is Grouping.CAUSE)
    departures += summary.doubts[Doubt.ENSEMBLE]
    if written.played >= FEWEST_WRITTEN_NOTES and not departures and summary.doubted_share <= NEGLIGIBLE_SHARE:
        good.append("Every note was as written.")
    lost_the_pulse = any(kind.spec.about is About.PULSE for kind in summary.faults)
    if summary.drift is not None and summary.drift < HELD_DRIFT and not lost_the_pulse:
        good.append(f"You held the tempo at {summary.tempo_bpm:.0f}.")
    return good


def unheard(summary: Summary) -> str | None:
    """What to say if the sound could not support a verdict on crossing noises, or on some notes of an ensemble."""
    if count := summary.doubts[Doubt.ENSEMBLE]:
        return (
            f"Notes missing or extra, and not judged: {count}. In an ensemble, one player's note can be hidden or taken"
            " for another's. Play alone to have them checked."
        )
    if summary.masked_share <= NEGLIGIBLE_SHARE or summary.masked.total() < FEWEST_MASKED:
        return None
    ((masking, _),) = summary.masked.most_common(1)
    where = "" if summary.masked_share > ALL_SHARE else f" in {summary.masked_share:.0%} of the playing"
    why = f"{masking.cause}. {masking.cure}"
    return f"Crossing noises could not be judged{where}, and that is left out of the grade: {why}."


def when_no_faults(summary: Summary) -> tuple[str, bool]:
    """What to say in place of an empty list of findings, and whether that is praise."""
    is_much_unjudged = max(summary.doubted_share, summary.masked_share) > NEGLIGIBLE_SHARE
    if summary.judged < FEWEST_WRITTEN_NOTES or is_much_unjudged or summary.doubts[Doubt.ENSEMBLE] or summary.is_misfit:
        return "No faults were found, but not all of the playing could be judged.", False
    return "Nothing to correct.", True


def headline(summary: Summary) -> str:
    """The take in one line."""
    melody, graces, strays = (summary.labels[label] for label in Label)
    text = f"{duration(summary.played_s)} of playing: {melody} melody notes, {graces} gracenotes, {strays} strays"
    if summary.blips:
        text += f". Blips too faint to count: {summary.blips}"
    if summary.tempo_bpm:
        text += f". Tempo {summary.tempo_bpm:.0f}"
    if summary.dot_ratio:
        text += f", dot to cut {summary.dot_ratio:.1f} to 1"
    if summary.keys:
        text += f". In {', then '.join(summary.keys)}"
    if summary.runs:
        text += f". Runs ({summary.runs}) vary by {spreads_in_words(*summary.run_spreads)}"
    return text + "."

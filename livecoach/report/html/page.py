"""One self-contained page about a session, to send to a teacher."""

from collections.abc import Sequence
from dataclasses import replace

from livecoach.diagnosis.assessment import advice, verdicts
from livecoach.diagnosis.assessment.grade import grade, withheld
from livecoach.events import LabelledNote
from livecoach.library.options import Options
from livecoach.models.profile import Profile
from livecoach.music import chanter
from livecoach.music.places import part_name
from livecoach.report.html import document, fingers, pencilling, plots, sheets
from livecoach.report.html.listening import PageAudio
from livecoach.report.html.sheet import Sheet
from livecoach.report.text.charts import clock
from livecoach.review.analysis import Analysis
from livecoach.review.compare import alignment
from livecoach.review.compare.comparison import Comparison, bpm_of, other_take
from livecoach.review.own_sound import OwnSound

MOST_OTHER_FINDINGS = 30
"""The page lists at most this many of the findings that have no mark on the music. Chosen."""


def render(
    analysis: Analysis,
    title: str,
    about: str,
    comparison: Comparison | None = None,
    profile: Profile | None = None,
    sound: OwnSound | None = None,
) -> str:
    """The reference is played in the style of `profile`. With `sound`, the page holds the player's own."""
    music, left_out = sheets.of(analysis)
    listening = PageAudio(analysis.instrument)
    for sheet in music:
        if sheet.engraving.heard:
            listening.add(sheet)
        elif comparison and comparison.their_notes and comparison.tune == sheet.engraving.tune:
            listening.add(sheet, comparison.their_notes, comparison.against)
        else:
            listening.add(sheet, _reference(sheet, analysis, profile))
    listening.take_notes(analysis.notes)
    marked = {id(finding) for sheet in music for comment in sheet.views[0].comments for finding in comment.findings}
    others = [finding for finding in analysis.faults if id(finding) not in marked]
    zero_s = analysis.notes[0].onset_s if analysis.notes else 0.0
    return document.render(
        "review.html",
        title=title,
        about=about,
        analysis=analysis,
        summary=analysis.summary,
        advice=advice,
        priorities=[(each, _example(each, music)) for each in advice.priorities(analysis.summary)],
        grade=grade(analysis.summary),
        withheld=withheld(analysis.summary),
        sheets=music,
        left_out=left_out,
        about_the_sound=listening.take_sound(sound) if sound and music else "",
        listening=listening.to_json(),
        comparison=comparison,
        others=others[-MOST_OTHER_FINDINGS:],
        other_count=len(others),
        fingers_of=lambda finding: fingers.of(finding, None),
        when=lambda finding: clock(finding.time_s - zero_s),
        verdicts=verdicts,
        part_name=part_name,
        plots=plots,
        names=chanter.NAMES,
    )


def _reference(sheet: Sheet, analysis: Analysis, profile: Profile | None) -> Sequence[LabelledNote]:
    """Return the notes of the reference performance, at the tempo of the player's last time through."""
    tune, last = sheet.engraving.tune, sheet.runs[-1].bars
    config = Options(analysis.instrument.name).config()
    lately = [note for note in analysis.notes if last[0].start_s <= note.onset_s < last[-1].end_s]
    played = [note for note in lately if any(bar.start_s <= note.onset_s < bar.end_s for bar in last)]
    bpm = bpm_of(tune, alignment.passages(tune, played))
    return other_take(tune, replace(config, profile=profile or config.profile), bpm).notes


def _example(priority: advice.Priority, music: list[Sheet]) -> str | None:
    """The id of the comment that best shows a cause."""
    showing = [
        (len(comment.findings), f"comment-{at}-0-{comment.mark}")
        for at, sheet in enumerate(music)
        for comment in sheet.views[0].comments
        if pencilling.shows(comment.example, priority)
    ]
    return max(showing, key=lambda pair: pair[0])[1] if showing else None

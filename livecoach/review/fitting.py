"""Fit a profile to a player's recordings."""

import math
import warnings
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import lru_cache
from statistics import median, mode

from livecoach.diagnosis.feedback import JudgedEmbellishment
from livecoach.errors import CoachError, CoachWarning
from livecoach.models import mixture_fit
from livecoach.models.expression import keyboard as keyboard_style
from livecoach.models.expression.aligned import AlignedPassage
from livecoach.models.expression.style import Expression
from livecoach.models.mixture import Mixture
from livecoach.models.profile import Profile
from livecoach.music import chanter
from livecoach.music.embellishments import EXPERT_S, Weight
from livecoach.music.instruments import MELODY
from livecoach.music.template import Template
from livecoach.review.analysis import Analysis
from livecoach.review.compare import alignment
from livecoach.review.recordings import Recording
from livecoach.store.profiles import shipped_expression, shipped_profile

FEWEST_NOTES = 60
_FEWEST_OF_A_KIND = 5


def durations(analyses: Sequence[Analysis]) -> list[float]:
    """Return every note's length.

    On a keyboard, a note lasts until the next in its voice, wherever its key comes up.
    """
    lengths = []
    for analysis in analyses:
        next_onsets: dict[int | None, float] = {}
        for note in reversed(analysis.notes):
            gap_s = next_onsets.get(note.voice, math.inf) - note.onset_s if note.voice else math.inf
            lengths.append(gap_s if gap_s < 2 else note.duration_s)
            next_onsets[note.voice] = note.onset_s
    return lengths


@lru_cache(maxsize=4)
def mixture_of(analysis: Analysis) -> Mixture | None:
    """Fit the curves to draw over a finished take's histogram, if it has notes enough."""
    return mixture_fit.fit(durations([analysis])) if len(analysis.notes) >= FEWEST_NOTES else None


def tap_length(embellishments: Iterable[JudgedEmbellishment]) -> float | None:
    """The usual length of the player's lifted gracenotes."""
    taps = [
        played
        for each in embellishments
        for played, expert in zip(each.parts_s, each.expert_s)
        if expert == EXPERT_S[Weight.TAP]
    ]
    return max(0.005, round(median(taps), 4)) if len(taps) >= _FEWEST_OF_A_KIND else None


def low_a(analyses: Sequence[Analysis]) -> int | None:
    """The Low A that the recordings were read with, if they agree and leave no doubt."""
    found = set()
    for analysis in analyses:
        on_scale = [note for note in analysis.notes if note.name in chanter.NAMES]
        if any(note.certainty < 1 for note in analysis.notes[:1]):  # heard in sound, which has no MIDI numbers
            return None
        if len(on_scale) < 0.95 * len(analysis.notes) or len({note.name for note in on_scale}) < 7:
            return None
        found.add(mode(note.midi - chanter.SEMITONES[note.row] for note in on_scale))
    return found.pop() if len(found) == 1 else None


def _pipe_style(passages: list[AlignedPassage]) -> Expression:
    placed = sum(len(passage.notes) for passage in passages)
    return shipped_expression().fit_pipes(passages) if placed >= keyboard_style.FEWEST_NOTES else Expression()


def _keyboard_style(passages: list[AlignedPassage]) -> Expression:
    return Expression(keyboard=keyboard_style.fit(passages))


_STYLE_FITTERS = {"chanter": _pipe_style, "chromatic": _keyboard_style}


def _style(analyses: Sequence[Analysis]) -> Expression:
    followed = [(tune, notes) for tune, notes in (analysis.followed() for analysis in analyses) if tune]
    passages = [passage for tune, notes in followed for passage in alignment.passages(tune, notes)]
    style = _STYLE_FITTERS[analyses[0].instrument.family](passages)
    if followed and style == Expression():
        warnings.warn(
            f"Too little of {followed[0][0].title} was played through to learn a style. Check that it is the right"
            " tune.",
            CoachWarning,
            stacklevel=1,
        )
    return style


def _template(takes: Iterable[tuple[Recording, Analysis]]) -> Template | None:
    """Learn the player's sound from the takes in which a player of one line was heard alone."""
    alone = [recording for recording, analysis in takes if recording.sound_file and analysis.instrument == MELODY]
    if not alone:
        return None
    try:
        from livecoach.review.own_template import template_of
    except ImportError:
        warnings.warn("The player's sound is not learnt, as that needs the audio extra.", CoachWarning, stacklevel=1)
        return None
    return template_of(alone)


def fit(
    name: str,
    analyses: Sequence[Analysis],
    classes: int | None = None,
    yoked: bool = False,
    recordings: Sequence[Recording] = (),
) -> Profile:
    """Fit a profile.

    Given the `recordings` that were analysed, learn the player's sound too, which needs fewer notes.
    """
    lengths, template = durations(analyses), _template(zip(recordings, analyses))
    if template and len(lengths) < FEWEST_NOTES:
        about = f"Fitted to the sound of {len(lengths)} notes, too few for their lengths"
        return replace(shipped_profile(MELODY.default_profile), name=name, about=about, template=template)
    if len(lengths) < FEWEST_NOTES:
        raise CoachError(
            f"Too little to fit: {len(lengths)} notes, where {FEWEST_NOTES} are needed. Record a whole tune and try"
            " again."
        )
    embellishments = [each for analysis in analyses for each in analysis.embellishments]
    return Profile(
        name=name,
        mixture=mixture_fit.fit(lengths, classes, yoked),
        instrument=analyses[0].instrument.name,
        about=f"Fitted to {len(lengths)} notes" + (" and their sound" if template else ""),
        low_a=low_a(analyses),
        tap_s=tap_length(embellishments),
        usual_s=_usual_lengths(embellishments),
        expression=_style(analyses),
        template=template,
    )


def _usual_lengths(embellishments: Iterable[JudgedEmbellishment]) -> dict[str, list[float]]:
    played = defaultdict(list)
    for each in embellishments:
        if each.clean and len(each.parts_s) > 1:
            played[each.token, len(each.parts_s)].append(each.parts_s)
    return {
        token: [max(0.001, round(median(part), 4)) for part in zip(*examples)]
        for (token, _), examples in played.items()
        if len(examples) >= _FEWEST_OF_A_KIND
    }

"""Gather settled notes into changes, embellishments and melody notes, and place those in the score and in time."""

import math
from collections import deque
from dataclasses import replace

from livecoach.engine.config import EngineConfig
from livecoach.engine.fit import TuneFit
from livecoach.engine.pipes import ornaments
from livecoach.engine.pipes.follower import GracedNote, ScoreFollower
from livecoach.engine.pipes.ornaments import Named, PassageMemory
from livecoach.engine.pipes.score_model import PlaceOdds, ScoreModel
from livecoach.engine.pipes.singles import Singles
from livecoach.engine.timing.clock import LineClock
from livecoach.engine.timing.strides import Strides
from livecoach.events import (
    LabelledNote,
    Measurement,
    MelodyArrival,
    MelodyNoteSpan,
    NoteChange,
    PipeScorePosition,
    Stray,
)
from livecoach.music import chanter, embellishments, fingering
from livecoach.music.note import DOUBTFUL, Label

MOST_STRAYS = 8
"""Up to this many strays are remembered between two notes. Chosen."""
MOST_GRACES = 15
"""Up to this many gracenotes are remembered before a melody note, which is more than any embellishment has. Chosen."""
CLARITY_STEP = 0.1
"""The share of the running clarity that each gracenote's certainty replaces. Chosen."""
MISFIT_NOTES = 14
"""The tune is given up once this many more melody notes are out of place than in place. Chosen."""
MOST_UNTIMED = 6
"""Up to this many melody notes may wait for the beat to be found in them. Chosen."""


class NoteGrouper:
    def __init__(self, config: EngineConfig) -> None:
        self._config = config
        self._memory = PassageMemory()
        self._singles = Singles(config.priors)
        self._follow(config)
        self._melody: int | None = None
        """The degree of the last melody note in this phrase."""
        self._previous: LabelledNote | None = None
        """The last note in this phrase that was no stray."""
        self._graces: list[LabelledNote] = []
        self._strays: list[Stray] = []
        self._interrupted = False
        self._clarity = 0.0
        self._ended_s = -math.inf
        self._untimed: deque[MelodyNoteSpan] = deque()
        """The spans that wait for `keep_time`. With no score, finding the beat is slow and no label depends on it."""

    def configure(self, config: EngineConfig) -> None:
        old, self._config = self._config, config
        if config.reads_like(old):
            self._start_clock()
        else:
            self._follow(config)

    def _follow(self, config: EngineConfig) -> None:
        self.following = ScoreFollower(ScoreModel(config.tune, config.loop)) if config.tune else None
        self._fit = TuneFit(MISFIT_NOTES)
        self._start_clock()

    def _start_clock(self) -> None:
        tune = self._config.tune if self._fit.fits else None
        self._clock = LineClock(replace(self._config, tune=tune))
        self._strides = Strides(tune) if tune and self._config.timed else None

    @property
    def fits(self) -> bool:
        return self._fit.fits

    @property
    def place(self) -> PlaceOdds | None:
        return self.following.place if self.following else None

    def pause(self) -> None:
        self._melody = self._previous = None
        self._graces, self._strays, self._interrupted = [], [], False
        if self.following:
            self.following.pause()

    def settle(self, unsettled: list[LabelledNote], semitones: int) -> list[Measurement]:
        """Settle the first of the unsettled notes. The others are labelled as now seems likeliest."""
        note = unsettled[0]
        if note.label == Label.STRAY:
            self._strays = [*self._strays, Stray(note, semitones)][-MOST_STRAYS:]
            return [note._replace(settled=True)]
        if note.label == Label.MELODY:
            return self._change_to(note, note.row) + self._melody_note(note, semitones, unsettled)
        coming = self._coming(unsettled)
        changes = self._change_to(note, coming[0].degree if coming else None)
        return [self._gracenote(note, unsettled, coming), *changes]

    def _change_to(self, note: LabelledNote, target: int | None) -> list[Measurement]:
        """Measure the change to a note. Inside an embellishment, a change counts only if a stray slipped into it."""
        before, strays = self._previous, self._strays
        self._previous, self._strays = note, []
        if before is None:
            return []
        if self._graces and any(stray.note.certainty >= DOUBTFUL for stray in strays):
            self._interrupted = True
        if not strays and (before.label == Label.GRACE or (before.row, note.row) not in fingering.RISKY_CHANGES):
            return []
        change = NoteChange(before, note, tuple(strays), self._clarity)
        by_first_gracenote = len(self._graces) == 1 or (not self._graces and note.label == Label.GRACE)
        return [change._replace(origin=self._melody, target=target) if strays and by_first_gracenote else change]

    def _coming(self, unsettled: list[LabelledNote]) -> list[GracedNote]:
        """The melody notes among the unsettled ones, each with its gracenotes."""
        coming, graces = [], [grace.row for grace in self._graces]
        for note in unsettled:
            if note.label == Label.MELODY:
                coming.append(GracedNote(note.row, tuple(graces)))
                graces = []
            elif note.label == Label.GRACE:
                graces.append(note.row)
        return coming

    def _gracenote(self, note: LabelledNote, unsettled: list[LabelledNote], coming: list[GracedNote]) -> LabelledNote:
        """Settle a gracenote, and name it by the embellishment that it seems to be part of."""
        if coming:
            target, graces = coming[0]
        else:
            target = chanter.LA
            graces = tuple(each.row for each in self._graces + unsettled if each.label == Label.GRACE)
        if len(graces) == 1:
            form = self._singles.name(self._melody, note.row, target, note.duration_s)
        else:
            form = ornaments.name(self._melody, graces, target).per_note(len(graces))[len(self._graces)]
        self._graces = [*self._graces, note][-MOST_GRACES:]
        self._clarity = (self._clarity or note.certainty) * (1 - CLARITY_STEP) + CLARITY_STEP * note.certainty
        return note._replace(settled=True, ornament=form.family, form=form.name)

    def _melody_note(self, note: LabelledNote, semitones: int, unsettled: list[LabelledNote]) -> list[Measurement]:
        graces = tuple(grace.row for grace in self._graces)
        named = ornaments.name(self._melody, graces, note.row) if graces else Named([])
        placement, measured = self._place(note, unsettled)
        index = placement.score_index if placement and not placement.extra else None
        meant = self._memory.meant(named, note.row) if index is None else named
        played = ornaments.measure(meant, self._graces, note.row, self._interrupted) if graces else None
        span = self._span(note, semitones, named, index)
        begins_s = self._graces[0].onset_s if graces else note.onset_s
        late_s, timing = self._clock.push(span) if self.following and self._fit.fits else self._put_off(span)
        if self._strides:
            placed = span if placement and placement.sure else span._replace(score_index=None)
            timing += self._strides.push(placed, begins_s, note.onset_s - begins_s, played.form if played else None)
        tune = self._config.tune
        score_id = tune.notes[index].written.id if tune and index is not None else None
        note = note._replace(settled=True, score_index=index, score_id=score_id, late_s=late_s)
        arrival = MelodyArrival(
            note,
            graces,
            tuple(named.forms),
            embellishment=played,
            placement=placement,
            clarity=self._clarity,
            origin=self._melody,
            silent_s=begins_s - self._ended_s,
            lifted_ahead_s=_lifted_s(unsettled),
        )
        self._melody, self._graces, self._interrupted, self._ended_s = note.row, [], False, note.end_s
        return [note, *measured, arrival, span, *timing]

    def _place(
        self, note: LabelledNote, unsettled: list[LabelledNote]
    ) -> tuple[PipeScorePosition | None, list[Measurement]]:
        """Place a melody note in the score.

        Following goes on while the tune is given up, in case the player returns.
        """
        if not self.following:
            return None, []
        placement, fitted = self.following.settle(self._coming(unsettled)), self._fit.fits
        index = placement.score_index if placement and not placement.extra else None
        in_place, sure = (placement.in_place, placement.sure) if placement else (False, False)
        placed = self._fit.take(note.onset_s, index, in_place=in_place, sure=sure)
        measured: list[Measurement] = [placed]
        if placed.fits != fitted:
            measured += self.keep_time()
            self._start_clock()
        if placement and placement.sure != placed.sure:
            placement = placement._replace(sure=placed.sure)
        return placement if placed.fits else None, measured

    def _put_off(self, span: MelodyNoteSpan) -> tuple[None, list[Measurement]]:
        self._untimed.append(span)
        return None, self.keep_time(len(self._untimed) - MOST_UNTIMED)

    def keep_time(self, most: int = MOST_UNTIMED) -> list[Measurement]:
        """Find the beat in some of the spans that are waiting; by default, in all."""
        measured = []
        for _ in range(min(most, len(self._untimed))):
            measured += self._clock.push(self._untimed.popleft())[1]
        return measured

    def _span(self, note: LabelledNote, semitones: int, named: Named, index: int | None) -> MelodyNoteSpan:
        early = 0
        if named.forms:
            family = named.forms[-1].family
            early = embellishments.parts_before_the_beat(family, len(self._graces), self._config.placement)
        cross_fingered = note.name in chanter.OFF_SCALE.values()
        return MelodyNoteSpan(
            time_s=[*self._graces, note][early].onset_s,
            midi=chanter.WRITTEN_LOW_A + semitones if cross_fingered else chanter.written(note.row),
            graces=tuple(chanter.written(grace.row) for grace in self._graces),
            opens_phrase=self._melody is None,
            score_index=index,
            end_s=note.end_s,
        )


def _lifted_s(notes: list[LabelledNote]) -> tuple[float, ...]:
    """The lengths of the gracenotes that lie above the notes on both sides."""
    return tuple(
        note.duration_s
        for before, note, after in zip(notes, notes[1:], notes[2:])
        if note.label == Label.GRACE and before.row < note.row > after.row
    )

"""The pipes: give each note a first label as the next begins, revise it, and settle it."""

import math
from dataclasses import dataclass

from livecoach.engine.config import EngineConfig
from livecoach.engine.pipes.adaptation import AdaptingMixture
from livecoach.engine.pipes.decoder import LABELS, Decoder
from livecoach.engine.pipes.follower import LOOK_AHEAD
from livecoach.engine.pipes.grouping import NoteGrouper
from livecoach.engine.pipes.hypothesis import Observation
from livecoach.engine.pipes.low_a import LowAFinder
from livecoach.events import LabelledNote, Measurement, Position, RangeMisfit
from livecoach.models import window
from livecoach.models.priors import START
from livecoach.models.sequence import sequence_model
from livecoach.music import chanter
from livecoach.music.note import FRESH_START_S, SILENCE_S, Label, Note, NoteStart

MOST_UNSETTLED = 7
"""At most this many notes are unsettled, so a note is settled by the time the eighth after it begins. Chosen."""
WARM_UP_NOTES = 16
"""For the first this many notes, we know too little of the player to settle any sooner than we must. Chosen."""
EASY_NOTE_WORK = 6
"""There is time for put-off work if a note's hypotheses and settled measurements total no more than this. Chosen."""
SAME_PACKET_S, WITHIN_A_PACKET_S = 0.0012, 0.009
"""Bluetooth sends in packets some 15 ms apart. A note that begins and ends in one is taken to be this long. Chosen."""
_MISFITS = 12
"""A RangeMisfit is reported after this many notes in a row that the chanter cannot play. Chosen."""
_MISFIT_WEIGHT = 4
"""This many playable notes make up for one that the chanter cannot play. Chosen."""


@dataclass(slots=True)
class _Open:
    """A note that has a label, but not yet a settled one."""

    note: Note
    before: int | None
    upcoming: int | None
    """The MIDI numbers on either side, within the phrase."""
    labelled: LabelledNote


class Pipes:
    def __init__(self, config: EngineConfig) -> None:
        self._finder = LowAFinder(config.priors)
        self._grouper = NoteGrouper(config)
        self._open: list[_Open] = []
        self._ended: Note | None = None
        self._before: int | None = None
        self._quiet_from_s = math.inf
        self._count = self._misfits = 0
        self._position: Position | None = None
        self._config = config
        self._decoder = self._new_decoder()
        self._mixture = AdaptingMixture(config.profile)
        self._pitches = window.pitch_priors(config.priors)
        self.low_a = self._believed_low_a()

    def configure(self, config: EngineConfig) -> None:
        old, self._config = self._config, config
        self._grouper.configure(config)
        if (old.profile, old.placement) != (config.profile, config.placement):
            self._decoder = self._new_decoder()
            self._mixture.restart(config.profile)
        if not config.reads_like(old):
            self._decoder.follow(self._grouper.place)
            self._position = None

    def row(self, midi: int) -> int:
        return self._degree(midi)

    def start(self, note: NoteStart) -> list[Measurement]:
        hints = self._check_range(note)
        if not self._ended and note.onset_s - self._quiet_from_s > FRESH_START_S:
            self._decoder.doubt_pace()
        self._finder.hear(note.midi)
        if self._believed_low_a() != self.low_a:
            self._read_again()
        return hints + self._measure(note.midi)

    def end(self, note: Note) -> list[Measurement]:
        self._ended, self._quiet_from_s = note, note.end_s
        return []

    def pedal(self, down: bool) -> None:
        """A chanter has none."""

    def tick(self, now_s: float) -> list[Measurement]:
        return self.finish() if self._ended and now_s - self._ended.end_s >= SILENCE_S else []

    def catch_up(self) -> list[Measurement]:
        self._mixture.catch_up()
        return self._grouper.keep_time()

    def finish(self) -> list[Measurement]:
        return self._measure(None) + self._close_phrase()

    def _new_decoder(self) -> Decoder:
        config = self._config
        return Decoder(sequence_model(config.priors), config.profile, config.placement, self._grouper.place)

    def _believed_low_a(self) -> int:
        return self._config.set_low_a or self._finder.low_a

    def _degree(self, midi: int | None) -> int:
        return START if midi is None else chanter.degree(midi, self.low_a)

    def _observe(self, note: Note, upcoming: int | None) -> Observation:
        length_s = note.duration_s if note.duration_s > SAME_PACKET_S else WITHIN_A_PACKET_S
        return Observation(
            chanter.semitones_above_low_a(note.midi, self.low_a),
            self._degree(note.midi),
            length_s,
            log_length=math.log(length_s),
            certainty=note.certainty,
            upcoming=self._degree(upcoming),
        )

    def _read_again(self) -> None:
        """Decode and name the unsettled notes again, because Low A is not where we thought."""
        self.low_a = self._believed_low_a()
        self._decoder = self._new_decoder()
        for each in self._open:
            observation = self._observe(each.note, each.upcoming)
            self._decoder.push(observation)
            each.labelled = each.labelled._replace(
                name=chanter.name(each.note.midi, self.low_a),
                row=observation.degree,
                p_grace=self._window(each.before, observation).grace,
            )

    def _window(self, before: int | None, observation: Observation) -> window.Posterior:
        grace, melody = self._pitches.joint(self._degree(before), observation.degree, observation.upcoming)
        return window.posterior(self._mixture.current(), grace, melody, observation.length_s)

    def _measure(self, upcoming: int | None) -> list[Measurement]:
        """Label the note that has ended, now that we know what follows it, and revise and settle earlier ones."""
        note, self._ended = self._ended, None
        if note is None:
            return []
        work = self._decoder.hypotheses + (EASY_NOTE_WORK if self._mixture.is_due else 0)
        labelled = self._label(note, upcoming)
        self._count += 1
        self._mixture.hear(note.duration_s)
        measured: list[Measurement] = [labelled, *self._revise()]
        self._open.append(_Open(note, self._before, upcoming, labelled))
        self._before = note.midi
        settled = self._settle(self._ready())
        measured += settled
        if work + len(settled) <= EASY_NOTE_WORK:  # there is time for one of the jobs that can wait
            if self._mixture.is_due:
                self._mixture.catch_up()
            else:
                measured += self._grouper.keep_time(1)
        place = self._decoder.best.place
        index = place.index if place and self._grouper.fits else None
        if place and (self._position is None or index != self._position.score_index):
            self._position = Position(index)
            measured.append(self._position)
        return measured

    def _label(self, note: Note, upcoming: int | None) -> LabelledNote:
        observation = self._observe(note, upcoming)
        posterior = self._window(self._before, observation)
        odds = self._decoder.push(observation)
        label = posterior.label if self._config.model == "window" else max(odds, key=odds.__getitem__)
        return LabelledNote(
            self._count,
            note.onset_s,
            note.duration_s,
            note.midi,
            name=chanter.name(note.midi, self.low_a),
            row=observation.degree,
            label=label,
            first_label=label,
            p_grace=posterior.grace,
            velocity=note.velocity,
            certainty=note.certainty,
        )

    def _revise(self) -> list[LabelledNote]:
        """Relabel the open notes. Return those that changed; or all, while their names may be changing too."""
        revised = []
        by_window = self._config.model == "window"
        for each, role in zip(self._open, self._decoder.best.roles):
            label = self._window_label(each) if by_window else LABELS[role]
            if label != each.labelled.label or self._count < WARM_UP_NOTES:
                each.labelled = each.labelled._replace(label=label)
                revised.append(each.labelled)
        return revised

    def _window_label(self, each: _Open) -> Label:
        """The three-note window's label for a note, which changes only while Low A is in doubt."""
        if self._finder.sure:
            return each.labelled.label
        return self._window(each.before, self._observe(each.note, each.upcoming)).label

    def _ready(self) -> int:
        """How many notes to settle: any overdue, and one melody note with its gracenotes if all hypotheses agree."""
        overdue = max(0, len(self._open) - MOST_UNSETTLED)
        melody = [at for at, each in enumerate(self._open[:-1]) if each.labelled.label == Label.MELODY]
        to_follow = LOOK_AHEAD if self._grouper.following else 0
        if len(melody) > to_follow and self._count > WARM_UP_NOTES and self._decoder.agrees(melody[0] + 1):
            return max(overdue, melody[0] + 1)
        return overdue

    def _settle(self, count: int) -> list[Measurement]:
        measured: list[Measurement] = []
        if count:
            self._decoder.settle(count)
        for _ in range(count):
            unsettled = [each.labelled for each in self._open]
            semitones = chanter.semitones_above_low_a(self._open.pop(0).note.midi, self.low_a)
            measured += self._grouper.settle(unsettled, semitones)
        return measured

    def _close_phrase(self) -> list[Measurement]:
        self._revise()
        measured = self._settle(len(self._open)) + self.catch_up()
        self._grouper.pause()
        self._decoder.follow(self._grouper.place)
        self._before = None
        return measured

    def _check_range(self, note: NoteStart) -> list[Measurement]:
        """Report, only once, if the instrument is plainly not a chanter, or not one with the Low A that was set."""
        if self._misfits >= _MISFIT_WEIGHT * _MISFITS:
            return []
        self._misfits = max(0, self._misfits + (-1 if chanter.playable(note.midi, self.low_a) else _MISFIT_WEIGHT))
        if self._misfits < _MISFIT_WEIGHT * _MISFITS:
            return []
        return [RangeMisfit(note.onset_s, self.low_a, self._finder.low_a)]

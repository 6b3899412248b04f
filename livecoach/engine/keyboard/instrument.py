"""The keyboard: label each key as it goes down, and settle it once the notes after it have been heard."""

import math
from collections import deque
from dataclasses import replace
from itertools import chain

from livecoach.engine.config import EngineConfig
from livecoach.engine.keyboard import touch
from livecoach.engine.keyboard.alignment import Step
from livecoach.engine.keyboard.ornaments import Ornaments
from livecoach.engine.keyboard.placing import KeyLabel, KeyPlacer
from livecoach.engine.keyboard.spans import Spans
from livecoach.engine.keyboard.tonality import Tonality
from livecoach.engine.keyboard.voices import TOGETHER_S, KeyPress, Voices
from livecoach.events import BrushedKey, Chord, LabelledNote, Measurement, PlayedOrnament, Position, TempoEstimate
from livecoach.models.window import IntervalPriors
from livecoach.music.note import Label, Note, NoteStart

SETTLE_S = 2.0
"""All notes are settled when the playing has stopped for this long. Chosen."""
SOONEST_S, SOONEST_NOTES = 0.8, 6
"""A note is not settled until both this time and this many notes have passed. Chosen."""
PATIENT_S, PATIENT_NOTES = 1.1, 13
"""A note whose place in the score is in doubt waits until both this time and this many notes have passed. Chosen."""
HURRY_NOTES, OVERDUE_S = 18, 2.5
"""A new note may settle two if more than HURRY_NOTES are waiting, or the oldest has waited OVERDUE_S. Chosen."""
MOST_UNSETTLED = 200
NEAR_NOTES = 8
"""How many notes back to look for the neighbour that a key was brushed with. Chosen."""
ORNAMENT_GAP_S = 0.3
"""Ornamental notes that are further apart than this belong to different ornaments. Chosen."""
PEDAL_RING_S = 0.3
"""The pedal adds this much to a note's length, for finding the musical key. Chosen."""
_UNCOUNTED = ("trill", "tremolo", "glissando")
"""These ornaments have notes too many and too free to be kept as a melody note's gracenotes."""


class Keyboard:
    def __init__(self, config: EngineConfig) -> None:
        intervals = IntervalPriors(config.priors)
        self._voices, self._ornaments = Voices(intervals), Ornaments(intervals, config.profile.mixture)
        self._tonality, self._runs, self._spans = Tonality(), touch.Runs(), Spans(config)
        self._open: deque[KeyPress] = deque()
        self._settled: deque[KeyPress] = deque(maxlen=NEAR_NOTES)
        self._down: dict[tuple[float, int], KeyPress] = {}
        """The keys that are down, by onset and pitch."""
        self._count, self._pedal = 0, False
        self._last_s = self._chord_until_s = self._ornament_s = -math.inf
        self._config = config
        self._follow(config)

    def configure(self, config: EngineConfig) -> None:
        if not config.reads_like(self._config):
            self._follow(config)
        self._config, self._ornaments.mixture = config, config.profile.mixture
        self._start_clock()

    def _start_clock(self) -> None:
        given_up = self._placing and not self._placing.fits
        self._spans.configure(replace(self._config, tune=None) if given_up else self._config)

    def _follow(self, config: EngineConfig) -> None:
        """Begin following the tune. Keys that are still down have no place in a new tune when they are reported."""
        self._placing = KeyPlacer(config.tune, config.loop, self._tonality) if config.tune else None
        if config.tune != self._config.tune:
            for press in self._down.values():
                press.labelled = press.labelled._replace(score_index=None, score_id=None, late_s=None)

    def row(self, midi: int) -> int:
        return midi

    def pedal(self, down: bool) -> None:
        self._pedal = down

    def start(self, note: NoteStart) -> list[Measurement]:
        onset_s, midi, label = note.onset_s, note.midi, Label.MELODY
        measured: list[Measurement] = []
        if placing := self._placing:
            placing.follower.push(onset_s, midi)
            if fits := placing.fits:
                label = placing.follower.latest.label
            measured.append(Position(placing.follower.position if fits else None))
        name = self._tonality.spell(midi)
        first = LabelledNote(self._count, onset_s, 0.0, midi, name, midi, label, label, 0.0, velocity=note.velocity)
        press = self._down[onset_s, midi] = KeyPress(onset_s, midi, note.velocity, self._pedal, first)
        self._count, self._last_s = self._count + 1, onset_s
        self._voices.link(press)
        self._open.append(press)
        if self._is_ready(onset_s):
            oldest_s = self._open[0].onset_s
            measured += self._settle()
            if self._may_hurry(onset_s, oldest_s, measured) and self._is_ready(onset_s):
                measured += self._settle()
        return measured

    def end(self, note: Note) -> list[Measurement]:
        if not (press := self._down.pop((note.onset_s, note.midi), None)):
            return []
        press.end_s, press.certainty = note.end_s, note.certainty
        press.labelled = press.labelled._replace(duration_s=note.duration_s, certainty=note.certainty)
        return [press.labelled]

    def tick(self, now_s: float) -> list[Measurement]:
        return self.finish() if now_s - self._last_s >= SETTLE_S else []

    def catch_up(self) -> list[Measurement]:
        return []

    def finish(self) -> list[Measurement]:
        if self._placing and self._open:
            self._placing.follower.rest()
        return [each for _ in range(len(self._open)) for each in self._settle()] + self._spans.close()

    def _may_hurry(self, now_s: float, settled_s: float, measured: list[Measurement]) -> bool:
        """Whether to settle a second note. A backlog shrinks only when there is little else to do, to delay no note."""
        if self._placing and not self._placing.follower.is_at_ease and len(self._open) < MOST_UNSETTLED:
            return False
        next_s = self._open[0].onset_s
        if next_s - settled_s < TOGETHER_S and len(self._open) > HURRY_NOTES:
            return True
        return now_s - next_s >= OVERDUE_S and not any(isinstance(each, TempoEstimate) for each in measured)

    def _is_ready(self, now_s: float) -> bool:
        waited_s, waiting = now_s - self._open[0].onset_s, len(self._open)
        if waiting <= SOONEST_NOTES or waited_s < SOONEST_S:
            return waiting > MOST_UNSETTLED
        if not self._placing or (waiting > PATIENT_NOTES and waited_s >= PATIENT_S):
            return True
        return self._placing.follower.agreed

    def _settle(self) -> list[Measurement]:
        """Settle the oldest note. It is reported once its key is up."""
        note = self._open.popleft()
        meant = touch.brushed(note, chain(self._settled, self._open))
        note.brushed, p_grace = meant is not None, self._ornaments.window(note)
        step, measured = self._place(note)
        if step and self._placing:
            verdict = self._placing.verdict(note.midi, step)
        else:
            verdict = self._by_ear(note, p_grace)
            measured += self._chord_by_ear(note)
        name, note.label, ornament, index, score_id = verdict
        self._settled.append(note)
        if meant and note.label == Label.STRAY:
            measured.append(BrushedKey(note.onset_s, note.midi, meant.midi))
        measured += self._ornament_begun(note, ornament)
        measured += self._runs.take(note)
        late_s, timing = self._keep_time(note, verdict, step)
        note.labelled = note.labelled._replace(
            name=name if step else self._tonality.spell(note.midi),
            label=note.label,
            p_grace=p_grace,
            settled=True,
            ornament=ornament,
            form=ornament,
            score_index=index,
            score_id=score_id,
            voice=note.voice,
            late_s=late_s,
        )
        return measured + timing if note.end_s is None else [note.labelled, *measured, *timing]

    def _place(self, note: KeyPress) -> tuple[Step | None, list[Measurement]]:
        if not (placing := self._placing):
            return None, []
        fitted = placing.fits
        step, measured = placing.settle(note, self._open)
        if placing.fits != fitted:
            self._start_clock()
        return step if placing.fits else None, measured

    def _by_ear(self, note: KeyPress, p_grace: float) -> KeyLabel:
        ornament = self._ornaments.settle(note)
        if self._config.model == "window":
            ornament = "gracenote" if p_grace > 0.5 else None
        if note.brushed:
            return KeyLabel(note.labelled.name, Label.STRAY)
        return KeyLabel(note.labelled.name, Label.GRACE if ornament else Label.MELODY, ornament)

    def _chord_by_ear(self, note: KeyPress) -> list[Chord]:
        if note.brushed:
            return []
        chords = touch.chord_from(note, self._open) if note.onset_s > self._chord_until_s else []
        self._chord_until_s = note.onset_s + touch.CHORD_S
        return chords

    def _ornament_begun(self, note: KeyPress, ornament: str | None) -> list[PlayedOrnament]:
        if ornament is None or ornament == "gracenote":
            return []
        last_s, self._ornament_s = self._ornament_s, note.onset_s
        return [PlayedOrnament(note.onset_s, ornament, note.midi)] if note.onset_s - last_s > ORNAMENT_GAP_S else []

    def _keep_time(
        self, note: KeyPress, verdict: KeyLabel, step: Step | None
    ) -> tuple[float | None, list[Measurement]]:
        """Follow the beat and the key. Return how late the note was, if that can be told, and what was measured."""
        if note.label != Label.MELODY:
            if note.label == Label.GRACE and verdict.ornament not in _UNCOUNTED:
                self._spans.grace(note.midi)
            return None, []
        end_s = note.end_s or self._last_s
        late_s, timing = self._spans.melody(note, end_s, verdict.score_index, late=bool(step and step.is_late))
        sounded_s = end_s - note.onset_s + (PEDAL_RING_S if note.pedalled else 0.0)
        return late_s, [*timing, *self._tonality.take(note.onset_s, note.midi, sounded_s, busy=bool(timing))]

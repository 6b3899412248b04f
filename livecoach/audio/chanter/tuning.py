"""Find a chanter in live sound, follow its pitches, and let go of it when the notes say that it is not the one."""

from collections import deque
from collections.abc import Sequence

import numpy as np

from livecoach.audio.chanter import low_a
from livecoach.audio.chanter import tuning_parameters as tuned
from livecoach.audio.chanter.held_notes import LOW_AS, HeldFrame, HeldNotes
from livecoach.audio.chanter.low_a import PRIOR, Repeats
from livecoach.audio.chanter.scale import Scale
from livecoach.audio.readings import Pitches, TunerReading


class Tuning:
    """Finds and follows a chanter's pitches.

    `known` are chanters that have been heard before, the latest first. One held note is enough to find those.
    """

    def __init__(self, rate: float, known: Sequence[Pitches] = ()) -> None:
        self._held = HeldNotes(rate)
        self._known = [Scale.of(pitches) for pitches in known]
        self._prior = PRIOR.copy()
        for scale in self._known:
            self._prior[np.abs(LOW_AS - scale.low_a) < tuned.SAME_NOTE_CENTS] = tuned.KNOWN_LOG_ODDS
        self._notes: deque[HeldFrame] = deque(maxlen=tuned.RECENT_NOTES)
        self._repeats, self._evidence = Repeats(), np.zeros(len(LOW_AS))
        self._suspicion = 0.0
        self._suspect_notes = 0
        """How many of the latest notes the suspicion rests on."""
        self.scale: Scale | None = None
        self.since_s = 0.0
        """When this chanter began to play."""
        self.doubted_since_s = 0.0
        """When the notes began that told against the chanter last given up."""
        self.is_sure = False
        self.reading: TunerReading | None = None

    def push(self, samples: np.ndarray) -> None:
        for held in self._held.push(samples):
            if held.is_new:
                self._weigh(held)
                continue
            if not self.scale:
                self._recall(held)
            if self.scale:
                self.reading = self.scale.follow(held.cents)
            self._held.keeps_long_notes = bool(self.scale and self.reading)
        if not (self._held.is_holding and self.scale):
            self.reading = None

    def finish(self) -> None:
        """Settle for a smaller lead if no chanter has been found, since a short take may leave Low A in doubt."""
        if not self.scale:
            self._decide(tuned.LAST_CHANCE_LOG_ODDS)

    def _recall(self, held: HeldFrame) -> None:
        for scale in self._known:
            _, error = scale.nearest(held.cents)
            is_ruled_out = self._evidence[low_a.place_of(scale.low_a)] < self._evidence.max() - tuned.SURE_LOG_ODDS
            if abs(error) < tuned.RECALLED_CENTS and not is_ruled_out:
                scale.low_a += error  # it is warmer or colder today
                self._known.remove(scale)
                self.scale, self.since_s = scale, held.phrase_s
                self._suspicion, self._suspect_notes = tuned.RECALLED_SUSPICION, len(self._notes)
                return

    def _weigh(self, held: HeldFrame) -> None:
        evidence = low_a.evidence(held.cents)
        self._notes.append(held)
        self._evidence = tuned.EVIDENCE_KEPT_SHARE * self._evidence + self._repeats.weight(held.cents) * evidence
        if self.scale:
            is_on_scale = abs(self.scale.nearest(held.cents)[1]) < tuned.ON_SCALE_CENTS
            self._suspect(max(evidence[low_a.place_of(self.scale.low_a)], 0.0 if is_on_scale else -np.inf))
        # Many tunes use only notes that two chanters share, and would never settle it.
        impatience = 0.0 if self.is_sure else tuned.IMPATIENCE_LOG_ODDS * len(self._notes)
        self._decide(max(tuned.LAST_CHANCE_LOG_ODDS, tuned.SURE_LOG_ODDS - impatience))

    def _suspect(self, evidence: float) -> None:
        """When too many notes do not fit, go by those alone, as if nothing had come before."""
        self._suspicion = max(0.0, self._suspicion - evidence)
        self._suspect_notes = self._suspect_notes + 1 if self._suspicion else 0
        if self._suspicion > tuned.LOST_SUSPICION:
            self._notes = deque(list(self._notes)[-self._suspect_notes :], self._notes.maxlen)
            self._repeats = Repeats()
            self._evidence = np.sum([self._repeats.weight(n.cents) * low_a.evidence(n.cents) for n in self._notes], 0)
            self.scale, self.is_sure, self.doubted_since_s = None, False, self._notes[0].time_s

    def _decide(self, margin: float) -> None:
        """Take the likeliest Low A, if it leads all others by `margin`, and chance too."""
        best, lead = low_a.lead(self._evidence + self._prior + tuned.DRONES_LOG_ODDS * self._held.drones)
        beats_chance = self._evidence[best] > tuned.LEAST_EVIDENCE_LOG_ODDS
        if not (lead >= margin and beats_chance and low_a.are_varied(self._notes, best)):
            return
        self.is_sure = True
        if self.scale and abs(LOW_AS[best] - self.scale.low_a) <= tuned.RIVAL_CENTS:
            return
        notes = low_a.from_the_first_phrase(list(self._notes), best)
        self.scale, self.since_s = Scale(float(LOW_AS[best])), notes[0].phrase_s
        self._suspicion, self._suspect_notes, self.doubted_since_s = 0.0, 0, notes[0].time_s
        for note in notes:
            self.scale.follow(note.cents)

"""Today's practice: a history goes in, and a plan comes out. There is no clock, file or device here."""

from collections.abc import Iterator
from datetime import date
from itertools import chain, islice, zip_longest
from typing import Any, Literal, NamedTuple

from livecoach.errors import CoachError
from livecoach.music import hands
from livecoach.music.note import Hand
from livecoach.music.tune import Tune
from livecoach.practice import tutor
from livecoach.practice.history import History, Weakness
from livecoach.review.compare.reference import usual_bpm

Role = Literal["warm-up", "fault", "mended", "lesson", "phrase", "tune"]

LEARNING_BPM = 60
LEARNING_SHARE = 0.8
"""A tune starts at this share of its usual tempo, until the player has managed another."""
MINUTES_A_DRILL, MINUTES_A_PHRASE, MOST_DRILLS = 5, 15, 8
"""A plan has one drill and one phrase for each of these numbers of minutes, and at most this many drills."""
DAYS_A_LESSON = 3
"""After this many days at a lesson the book goes on, clean or not. The lesson keeps coming back until it is clean."""
_SHARES: dict[Role, float] = {"warm-up": 0.8, "fault": 1.2, "mended": 0.6, "lesson": 1, "phrase": 1.2, "tune": 2.5}
_CLEAN_PASSES: dict[Role, int] = {"warm-up": 3, "fault": 6, "mended": 3, "lesson": 6, "phrase": 6}


class PlannedStep(NamedTuple):
    role: Role
    tune: Tune
    bpm: int
    why: str
    managed_bpm: int | None
    """The tempo of the last clean pass before this plan."""
    metronome: bool = False
    minutes: int = 0

    @property
    def clean_passes(self) -> int | None:
        """How many clean passes end the step early, if three came in a row. The tune takes whatever time is left."""
        return _CLEAN_PASSES.get(self.role)

    def to_json(self) -> dict[str, Any]:
        return {
            "role": self.role,
            "title": self.tune.title,
            "minutes": self.minutes,
            "bpm": self.bpm,
            "metronome": self.metronome,
            "clean_passes": self.clean_passes,
            "why": self.why,
        }


def plan(history: History, minutes: int, today: date, hand: Hand | None = None) -> list[PlannedStep]:
    """Plan a warm-up, drills, phrases and then the tune. Their minutes add up to those asked for."""
    if hand and not history.instrument.polyphonic:
        raise CoachError("Only a keyboard is practised one hand at a time. Choose it as the instrument.")
    planner = _Planner(history, today, hand)
    drills = planner.drills(min(MOST_DRILLS, max(1, minutes // MINUTES_A_DRILL)))
    drilled = [step.tune for step in drills]
    phrases = (step for step in planner.phrases() if step.tune not in drilled)
    steps = [planner.warm_up(), *drills, *islice(phrases, max(1, minutes // MINUTES_A_PHRASE))]
    whole = sum(_SHARES[step.role] for step in steps) + _SHARES["tune"]
    steps = [step._replace(minutes=max(1, int(minutes * _SHARES[step.role] / whole + 0.4))) for step in steps]
    return [*steps, planner.last()._replace(minutes=minutes - sum(step.minutes for step in steps))]


class _Planner:
    def __init__(self, history: History, today: date, hand: Hand | None) -> None:
        self._history, self._today, self._hand = history, today, hand
        self._book = tutor.book(history.instrument, hand)
        self._is_in_the_book = history.is_new or any(history.record(tune).days for tune in self._book.lessons[1:])
        books_tune = self._book.tunes[0 if self._is_in_the_book and self._new_lessons() else -1]
        self._tune = hands.share(history.tunes[0], hand) if history.tunes else books_tune
        allowed = [*self._book.tunes, *(hands.share(tune, hand) for tune in history.tunes)]
        passages = [tune.passage for tune in allowed] if hand else history.phrases
        self._phrases = [phrase for passage in passages for phrase in history.phrases[passage]]
        """The phrases that may be planned. With no hand chosen, they include those for either hand alone."""

    def _step(self, role: Role, tune: Tune, why: str, metronome: bool = False) -> PlannedStep:
        record = self._history.record(tune)
        first_bpm = LEARNING_SHARE * usual_bpm(tune) if tune.genre or tune.bpm else LEARNING_BPM
        return PlannedStep(role, tune, record.bpm(first_bpm), why, record.managed_bpm, metronome)

    def warm_up(self) -> PlannedStep:
        return self._step("warm-up", self._book.lessons[0], "to warm up")

    def last(self) -> PlannedStep:
        return self._step("tune", self._tune, "right through")

    def drills(self, room: int) -> list[PlannedStep]:
        """Choose up to `room` drills, taking faults, new lessons and drills that are due in turn.

        New lessons get only the room that is left over if the player never began the tutor book.
        """
        history = self._history
        faults = [self._for_fault(fault) for fault in history.worst() if fault.kind]
        due = [self._again(tune, metronome) for tune, metronome in self._due()]
        lessons = [self._step("lesson", tune, "next in the tutor book") for tune in self._new_lessons()]
        turns = zip_longest(faults, lessons if self._is_in_the_book else [], due)
        chosen = [step for step in chain.from_iterable(turns) if step]
        if not self._is_in_the_book:
            chosen += lessons
        return [step for step in (*faults, *due, *lessons) if step in chosen[:room]]

    def _for_fault(self, fault: Weakness) -> PlannedStep:
        if not fault.kind:
            return self._step("phrase", fault.tune, "your weakest phrase")
        drill = hands.exercise_for(fault.tune, self._hand)
        return self._step("fault", drill, f"for {fault.kind.spec.name}", fault.wants_metronome)

    def _again(self, tune: Tune, metronome: bool = False, role: Role | None = None) -> PlannedStep:
        record = self._history.record(tune)
        if not record.level:
            return self._step(role or "lesson", tune, "not yet clean", metronome)
        days = (self._today - record.last_day).days
        why = f"due again: last played {'yesterday' if days == 1 else f'{days} days ago'}"
        return self._step(role or "mended", tune, why, metronome)

    def _new_lessons(self) -> list[Tune]:
        records = ((tune, self._history.record(tune)) for tune in self._book.lessons[1:])
        return [tune for tune, record in records if not record.was_mended and record.days < DAYS_A_LESSON]

    def _due(self) -> list[tuple[Tune, bool]]:
        """Return the mended drills and past lessons that are due, longest overdue first.

        Each comes with whether it wants the metronome.
        """
        record, new = self._history.record, self._new_lessons()
        mended = (fault for fault in self._history.mended() if fault.kind)
        known = [(hands.exercise_for(fault.tune, self._hand), fault.wants_metronome) for fault in mended]
        known += [(tune, False) for tune in self._book.lessons[1:] if tune not in new]
        due = (each for each in known if record(each[0]).due <= self._today)
        return sorted(due, key=lambda each: max(record(each[0]).due, record(each[0]).last_day))

    def phrases(self) -> Iterator[PlannedStep]:
        """Yield phrases by need: the weakest, those that are due, those not yet looped, and then those due soonest."""
        history = self._history
        record, own = history.record, history.phrases[self._tune.passage]
        weak = [fault for fault in history.worst() if not fault.kind and fault.tune in self._phrases]
        yield from map(self._for_fault, weak)
        others = [tune for tune in self._phrases if tune not in [fault.tune for fault in weak]]
        looped = sorted((tune for tune in others if record(tune).days), key=lambda tune: record(tune).due)
        yield from (self._again(tune, role="phrase") for tune in looped if record(tune).due <= self._today)
        yield from (self._step("phrase", t, "new today") for t in own if t in others and not record(t).days)
        yield from (self._step("phrase", t, "to keep it up") for t in looped if record(t).due > self._today)

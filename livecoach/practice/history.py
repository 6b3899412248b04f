"""Where a player stands, from the figures kept with their sessions: what is wrong, what is mended, and what is due."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta
from itertools import islice

from livecoach.diagnosis.assessment.advice import FEWEST_FAULTS
from livecoach.diagnosis.feedback import Subject
from livecoach.diagnosis.kind_spec import Severity
from livecoach.diagnosis.kinds import Kind
from livecoach.library.tunes import TuneLibrary
from livecoach.limits import FASTEST_BPM, SLOWEST_BPM
from livecoach.melody.phrases import excerpt, phrases
from livecoach.music import hands
from livecoach.music.instruments import Instrument
from livecoach.music.note import Hand
from livecoach.music.passage import Drill, Passage
from livecoach.music.tune import EXERCISE, Tune
from livecoach.practice import exercises, tutor
from livecoach.practice.passes import Passes
from livecoach.practice.past_sittings import Dated, follow_edits
from livecoach.store.schemas.digest import Digest

INTERVALS_DAYS = (1, 3, 7, 14, 30, 60)
"""The days until a drill is due again: after it is mended, and after each return on which it is still clean."""
RECENT_SITTINGS = 10
"""A fault that has not come in this many sittings has gone by itself."""
FADING = 0.8
"""A fault's weight is multiplied by this for each later sitting."""
HABIT_FAULTS = 4
"""A habit is named once in a sitting, and counts as this many faults."""
EASED_SHARE = 0.9
"""After a sitting with no clean pass, a loop starts at this share of its tempo."""
NEW_PLAYER_S = 600
"""Less playing than this is no history yet."""
MOST_TUNES = 5
"""The plan keeps up the phrases of at most this many tunes from earlier sittings."""
_KINDS = {kind.code: kind for kind in Kind}


@dataclass
class LoopRecord:
    """How the player has done with one loop."""

    managed_bpm: int | None = None
    """The tempo of the last clean pass."""
    struggled: bool = False
    """Whether no pass was clean last time."""
    days: int = 0
    """The number of days on which the loop was practised."""
    last_day: date = date.min
    was_mended: bool = False
    level: int = 0
    """How many times running the loop has been clean when it was due."""
    due: date = date.min

    def practise(self, day: date, passes: Passes) -> None:
        if day != self.last_day:
            self.days, self.last_day = self.days + 1, day
        self.managed_bpm = passes.bpm or self.managed_bpm
        self.struggled = passes.judged > 0 and not passes.clean
        if passes.mended and day >= self.due:
            self.due = day + timedelta(INTERVALS_DAYS[min(self.level, len(INTERVALS_DAYS) - 1)])
            self.level, self.was_mended = self.level + 1, True
        elif not passes.mended and passes.judged - passes.clean >= FEWEST_FAULTS:
            self.lapse(day)

    def lapse(self, day: date) -> None:
        self.level, self.due = 0, day

    def bpm(self, otherwise: float) -> int:
        """Return the tempo to start at. `otherwise` is used if no pass has been clean yet."""
        bpm = (self.managed_bpm or otherwise) * (EASED_SHARE if self.struggled else 1)
        return max(SLOWEST_BPM, min(FASTEST_BPM, round(bpm)))


@dataclass
class Weakness:
    tune: Tune
    """The drill for this weakness."""
    kind: Kind | None
    """The kind of fault, or None for a weak phrase, whose faults are of any kind."""
    subject: Subject
    count: int = 0
    """The number of faults in recent sittings, since the drill was last mended."""
    weight: float = 0.0

    @property
    def wants_metronome(self) -> bool:
        return self.kind is not None and self.kind.spec.metronome


class History:
    def __init__(self, sittings: Sequence[Dated], instrument: Instrument, tunes: Sequence[Tune] = ()) -> None:
        """`sittings` are oldest first. `tunes` are those that the player has chosen to work on, the latest first."""
        self.instrument, self.tunes = instrument, tunes
        self.is_new = sum(digest.played_s for _, digest in sittings) < NEW_PLAYER_S
        known = [*tutor.book(instrument).tunes, *(share for tune in tunes for share in hands.shares(tune))]
        if instrument.polyphonic:
            known += tutor.book(instrument, Hand.LEFT).tunes
        self.phrases = {tune.passage: [excerpt(tune, each) for each in phrases(tune)] for tune in known}
        self._every_phrase = {phrase.passage: phrase for each in self.phrases.values() for phrase in each}
        self._records: dict[Passage, LoopRecord] = defaultdict(LoopRecord)
        self._faults: dict[Passage, Weakness] = {}
        for at, (day, digest) in enumerate(sittings):
            self._add(day, digest, age=len(sittings) - 1 - at)

    def record(self, tune: Tune) -> LoopRecord:
        return self._records.get(tune.passage) or LoopRecord()

    def worst(self, fewest: int = FEWEST_FAULTS) -> list[Weakness]:
        """Return the faults still to mend, the worst first.

        The worst fault of each kind is credited with the others, so that a kind spread over many drills is not missed.
        """
        unmended = sorted((each for each in self._faults.values() if each.count), key=lambda each: -each.weight)
        kinds: dict[Kind | None, list[Weakness]] = defaultdict(list)
        for fault in unmended:
            kinds[fault.kind].append(fault)
        ranked = []
        for first, *others in kinds.values():
            if first.count + sum(each.count for each in others) >= fewest:
                ranked.append((first.weight + sum(each.weight for each in others) / 2, first))
            ranked += [(each.weight, each) for each in others if each.count >= fewest]
        return [fault for _, fault in sorted(ranked, key=lambda pair: -pair[0])]

    def mended(self) -> list[Weakness]:
        return [fault for fault in self._faults.values() if self.record(fault.tune).level]

    def _add(self, day: date, digest: Digest, age: int) -> None:
        loops = {r.passage.value: Passes(r.judged, r.clean, r.longest_run, r.faults, r.bpm) for r in digest.loops}
        counts: Counter[Passage] = Counter()
        for found in self._found(digest):
            fault = self._faults.setdefault(key := found.tune.passage, Weakness(found.tune, found.kind, found.subject))
            if found.count > counts[key]:  # where two kinds share a drill, it is for the commoner
                fault.kind = found.kind
            counts[key] += found.count
        for key, fault in self._faults.items():  # a drill is mended by whichever hand it was set for
            if fault.kind and (left := loops.get(replace(key, hand=Hand.LEFT))):
                loops.setdefault(key, left)
        for key, passes in loops.items():
            self._records[key].practise(day, passes)
            if passes.mended and key in self._faults:
                fault = self._faults[key]
                fault.count, fault.weight = 0, 0.0
                is_habit = fault.kind and fault.kind.spec.severity is Severity.CAUTION
                counts[key] = 0 if is_habit else counts[key] - passes.faults  # leave out faults made in the drill
        for key, count in counts.items():
            fault, record = self._faults[key], self._records[key]
            if count >= FEWEST_FAULTS:
                record.lapse(day)
            if count > 0 and not record.level and age < RECENT_SITTINGS:
                fault.count += count
                fault.weight += count * FADING**age

    def _found(self, digest: Digest) -> Iterator[Weakness]:
        for kind, subject, count in _causes(digest):
            if count and (drill := exercises.for_fault(kind.spec.drill, subject, self.instrument)):
                faults_each = HABIT_FAULTS if kind.spec.severity is Severity.CAUTION else 1
                yield Weakness(drill, kind, subject, count * faults_each)
        for row in digest.phrases:
            if phrase := self._every_phrase.get(row.passage.value):
                yield Weakness(phrase, None, Subject(), row.faults)

    def drill(self, most: int) -> Weakness | None:
        """Return a drill for the worst fault. If that is a change of note, up to `most` such changes share it."""
        if not (worst := self.worst(fewest=1)):
            return None
        changes = [each for each in worst if each.kind and each.kind.spec.drill is Drill.CHANGE]
        if worst[0] not in changes:
            return worst[0]
        joined = exercises.of_changes([each.subject for each in changes[:most]])
        return Weakness(joined or worst[0].tune, worst[0].kind, worst[0].subject)


def with_tunes(sittings: Sequence[Dated], instrument: Instrument, library: TuneLibrary, chosen: Tune | None) -> History:
    """Return a history whose tunes are the chosen one, and then the library's that were followed latest and longest."""
    rows = (row for _, digest in reversed(sittings) for row in sorted(digest.tunes, key=lambda row: -row.played_s))
    played = dict.fromkeys(replace(row.passage.value, hand=None) for row in rows)
    tunes = {chosen.passage: chosen} if chosen else {}
    found = (library.holding(passage) for passage in played if passage.is_a_whole_tune and passage not in tunes)
    for tune in islice((tune for tune in found if tune and tune.kind != EXERCISE), MOST_TUNES):
        if not (chosen and chosen.passage.is_an_edition_of(tune.passage) and not chosen.passage.hand):
            tunes.setdefault(tune.passage, tune)
    follow_edits(sittings, list(tunes.values()))
    return History(sittings, instrument, [tune for tune in tunes.values() if instrument.can_play(tune)])


def _causes(digest: Digest) -> Iterator[tuple[Kind, Subject, int]]:
    """The first release kept no causes, but it did count the changes and embellishments that went wrong."""
    if digest.causes is None:
        yield from ((Kind.CROSSING_NOISE, Subject(row.before, row.after), row.faults) for row in digest.changes)
        yield from ((Kind.NEAR_MISS, Subject(None, row.target, row.token), row.faults) for row in digest.movements)
    for row in digest.causes or ():
        if row.kind in _KINDS:
            yield _KINDS[row.kind], Subject(row.before, row.after, row.token), row.count

"""Make the figures that are kept with a session, in one way whether it was played live, imported or cut off."""

from collections import defaultdict
from collections.abc import Iterable

from livecoach.diagnosis.assessment import weak_phrases
from livecoach.diagnosis.assessment.ledger import KEPT, Ledger
from livecoach.diagnosis.feedback import Feedback
from livecoach.engine.config import ConfigChange, EngineConfig
from livecoach.events import MelodyNoteSpan, TuneChosen
from livecoach.library import naming
from livecoach.music.note import Label
from livecoach.music.passage import Passage
from livecoach.music.tune import EXERCISE
from livecoach.pipeline import Input, Pipeline
from livecoach.practice.passes import PassCounter, Passes, PlayedPass
from livecoach.store.schemas import digest as stored
from livecoach.store.schemas.digest import Digest
from livecoach.store.schemas.passage import StoredPassage

Coached = Feedback | PlayedPass


class Digester:
    """A pipeline that keeps count of what comes out of it, and adds each pass through a loop as it ends."""

    def __init__(self, config: EngineConfig) -> None:
        self.pipeline = Pipeline(config, naming.from_the_library(config.instrument))
        self.ledger = Ledger(KEPT)
        self.ledger.add(TuneChosen(config.tune))
        self._passes: dict[Passage, Passes] = defaultdict(Passes)
        self._counter = PassCounter(config.tune, self.ledger) if config.tune and config.loop else None

    def push(self, item: Input) -> list[Coached]:
        coached = self._counted(self.pipeline.push(item))
        if isinstance(item, ConfigChange):
            looped = item.config.tune if item.config.loop else None
            if looped != (self._counter.tune if self._counter else None):
                self._counter = PassCounter(looped, self.ledger, item.time_s) if looped else None
        return coached

    def tick(self, now_s: float) -> list[Coached]:
        return self._counted(self.pipeline.tick(now_s))

    def finish(self) -> list[Coached]:
        return self._counted(self.pipeline.finish())

    def run(self, items: Iterable[Input]) -> list[Coached]:
        """Coach a whole recording."""
        return [each for item in items for each in self.push(item)] + self.finish()

    def _counted(self, feedback: list[Feedback]) -> list[Coached]:
        passes: list[PlayedPass] = []
        for each in feedback:
            self.ledger.add(each)
            if self._counter and isinstance(each, MelodyNoteSpan):
                passes += self._counter.take(each)
        for played in passes:
            self._passes[played.passage].add(played)
        return [*feedback, *passes]

    def digest(self) -> Digest:
        """Of a sitting whose notes did not fit a chanter only the time is kept, since nothing in it was judged."""
        summary, kept = self.ledger.summary, StoredPassage.of
        if summary.is_misfit:
            return Digest(round(summary.played_s, 1), None, [], [], [], format=stored.FORMAT)
        tunes = [each for passage, each in summary.tunes.items() if passage.end is None and each.tune.kind != EXERCISE]
        weakest = filter(None, map(weak_phrases.weakest, tunes))
        return Digest(
            format=stored.FORMAT,
            played_s=round(summary.played_s, 1),
            wobble_s=summary.wobble_s,
            notes=summary.labels[Label.MELODY],
            changes=[stored.StoredChangeTally(*key, each.played, each.faults) for key, each in summary.changes.items()],
            movements=[
                stored.StoredEmbellishmentTally(title, t.token, t.target, t.played, t.faults, round(t.evenness or 0, 3))
                for title, t in summary.embellishments.items()
                if not t.is_single_gracenote
            ],
            causes=[
                stored.StoredCause(kind.code, *subject, count)
                for kind, causes in summary.causes.items()
                for subject, count in causes.subjects.items()
            ],
            tunes=[
                stored.StoredTuneTally(t.tune.title, round(t.played_s, 1), t.played, t.faults, kept(key), t.lapses)
                for key, t in summary.tunes.items()
            ],
            loops=[
                stored.StoredLoop(summary.tunes[key].tune.title, *each.figures, kept(key))
                for key, each in self._passes.items()
            ],
            phrases=[
                stored.StoredWeakPhrase(each.tune.title, each.phrase.name, each.faults, kept(each.excerpt.passage))
                for each in weakest
            ],
        )

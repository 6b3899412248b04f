"""Transcription of fresh simulated takes of real tunes: notes of the right pitch and value, and in the right place.

The priors and conventions are learnt afresh without any setting of the tunes played. Tune on the default set, and keep
the held-back one for a last look.
"""

import argparse
from collections import Counter
from collections.abc import Sequence
from itertools import islice
from pathlib import Path

from benchmarks.common import tunes_in
from benchmarks.fresh import analyse
from benchmarks.search import family
from benchmarks.takes import draw
from livecoach.engine.transcribe import transcribe
from livecoach.events import MelodyNoteSpan
from livecoach.formats.score import notation
from livecoach.models import conventions_fit
from livecoach.models.conventions import NO_CONVENTIONS
from livecoach.models.priors import Priors
from livecoach.music.tune import Tune

TAKES = 108


class Tally:
    def __init__(self, data: Path, played: set[str]) -> None:
        """`played` are the families of tunes to learn nothing from, by their files' names or their titles."""
        tunes = tunes_in(data / "tunes")
        played |= {family(path.stem) for path, tune in tunes.items() if family(tune.title) in played}
        others = [tune for path, tune in tunes.items() if family(path.stem) not in played]
        self.priors, self._conventions = Priors(), conventions_fit.fit(others)
        for tune in others:
            self.priors.count(tune)
        self._notes, self._right, self._placed = 0, Counter[str](), Counter[str]()

    def add(self, spans: Sequence[MelodyNoteSpan], score: Tune, meant: dict[float, int]) -> None:
        """`meant` has the score index of each melody note, by when it ended."""
        self._notes += len(meant)
        ways = (
            ("with the metre given", score.metre, self._conventions),
            ("with it guessed", None, self._conventions),
            ("guessed by timing alone", None, NO_CONVENTIONS),
        )
        for name, metre, conventions in ways:
            ours = transcribe(spans, self.priors, "", metre, conventions=conventions)
            our_places, places = _places(ours), _places(score)
            for span, note, place in zip(spans, ours.notes, our_places, strict=True):
                if (index := meant.get(span.end_s)) is not None:
                    written = score.notes[index]
                    self._right[name] += note.midi == written.midi and abs(note.quarters - written.quarters) < 1e-3
                    self._placed[name] += abs(place - places[index]) < 1e-3

    def __str__(self) -> str:
        shares = (
            f"  {name}: {right / self._notes:.3f} right, {self._placed[name] / self._notes:.3f} rightly barred"
            for name, right in self._right.items()
        )
        return "\n".join((f"transcription ({self._notes} notes)", *shares))


def _places(tune: Tune) -> list[float]:
    offsets = notation.offsets(tune)
    return [note.written.start + offsets[note.bar] for note in tune.notes]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the evaluation data; docs/measurements.md says what it holds")
    parser.add_argument("--held-back", action="store_true", help="other tunes and seeds, never to be tuned on")
    arguments = parser.parse_args()
    takes = list(islice((take for take in draw(arguments.data, arguments.held_back) if not take.ramp), TAKES))
    tally = Tally(arguments.data, {family(take.tune.title) for take in takes})
    for take in takes:
        analysis = analyse(take)
        pairs = zip(take.played, analysis.notes, strict=True)
        meant = {note.end_s: each.score_index for each, note in pairs if each.score_index is not None and not each.slip}
        tally.add(analysis.spans, take.tune, meant)
    print(tally)


if __name__ == "__main__":
    main()

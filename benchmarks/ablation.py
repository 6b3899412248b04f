"""What the three-note window and a fitted profile add to the labels.

The window's log odds are added, at several weights, to the decoder's for the first label. A profile is fitted to one
take, and tried on the first notes of the same simulated player's next.
"""

from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from itertools import islice, pairwise
from pathlib import Path
from unittest.mock import patch

from benchmarks.common import data_folder, paired
from benchmarks.takes import PIPERS, Take, draw
from livecoach.engine.config import EngineConfig
from livecoach.engine.pipes.decoder import Decoder
from livecoach.engine.pipes.hypothesis import Observation
from livecoach.library.options import Options
from livecoach.models import window
from livecoach.models.mixture import Mixture
from livecoach.music.note import to_messages
from livecoach.review import fitting, recordings
from livecoach.review.analysis import Analysis
from simulators.piper import Played, notes_of, perform

WEIGHTS = 0.0, 0.2, 0.5
SUREST = 0.0025
"""The window is never taken to be nearer than this to certainty."""
FIRST_NOTES, TAKES = 50, 108
REPERTOIRES = {
    "light music, simulated": "pipes-simulated/*.mid",
    "a real expert": "pipes-real/*.mid",
    "lessons, simulated": "pipes-lessons/*.mid",
    "piobaireachd and open practice, simulated": "pipes-lessons/[op][pi][eo]*.mid",
}


@contextmanager
def _window_weighing(weight: float) -> Iterator[None]:
    """The engine asks the window about each note just before it asks the decoder."""
    posterior, push, latest = window.posterior, Decoder.push, [1.0]

    def noting(mixture: Mixture, grace_prior: float, melody_prior: float, duration_s: float) -> window.Posterior:
        found = posterior(mixture, grace_prior, melody_prior, duration_s)
        p_grace = min(max(found.grace, SUREST), 1 - SUREST)
        latest[0] = p_grace / (1 - p_grace)
        return found

    def weighing(decoder: Decoder, observation: Observation) -> dict[str, float]:
        odds = push(decoder, observation)
        return odds | {"grace": odds["grace"] * latest[0] ** weight}

    with patch.object(window, "posterior", noting), patch.object(Decoder, "push", weighing):
        yield


def _window(data: Path, config: EngineConfig, fresh: list[Take]) -> None:
    def shared(pattern: str) -> list[bool]:
        analyses = {take: recordings.from_file(take, config).analyse(config) for take in sorted(data.glob(pattern))}
        return [
            row["label"] != note.first_label for take, one in analyses.items() for row, note in paired(take, one.notes)
        ]

    def held_back() -> list[bool]:
        pairs = (pair for take in fresh for pair in zip(take.played, _coach(take.played, config).notes, strict=True))
        return [true.label != note.first_label for true, note in pairs]

    print("First labels wrong, with the window weighing", ", ".join(map(str, WEIGHTS)))
    trials = {name: partial(shared, pattern) for name, pattern in REPERTOIRES.items()}
    for name, trial in (trials | {"fresh takes, simulated and held back": held_back}).items():
        wrong = []
        for weight in WEIGHTS:
            with _window_weighing(weight):
                wrong.append(trial())
        print(f"  {name}, of {len(wrong[0])}:", *map(sum, wrong))


def _coach(played: list[Played], config: EngineConfig) -> Analysis:
    return recordings.Recording("take", list(to_messages(notes_of(played)))).analyse(config)


def _profile(config: EngineConfig, takes: list[Take]) -> None:
    wrong = Counter[tuple[str, str]]()
    for player, piper in PIPERS.items():
        own = [
            perform(take.tune, piper, take.written_bpm, seed=at)
            for at, take in enumerate(takes)
            if take.player == player
        ]
        for earlier, later in pairwise(own):
            fitted = replace(fitting.fit(player, [_coach(earlier, config)]), low_a=None)
            for name, profile in (("default", config.profile), ("fitted", fitted)):
                notes = _coach(later[: 2 * FIRST_NOTES], replace(config, profile=profile, low_a=69)).notes
                for true, note in zip(later[:FIRST_NOTES], notes):
                    wrong[name, "notes"] += 1
                    wrong[name, "first"] += true.label != note.first_label
                    wrong[name, "settled"] += true.label != note.label
    print(f"Labels wrong among each take's first {FIRST_NOTES} notes, of {wrong['fitted', 'notes']}")
    for name in ("default", "fitted"):
        print(f"  {name} profile: {wrong[name, 'first']} at first, {wrong[name, 'settled']} once settled")


def main() -> None:
    data, config = data_folder(__doc__), Options().config()
    takes = list(islice(draw(data, held_back=True), TAKES))
    _window(data, config, takes[: TAKES // 2])
    _profile(config, takes)


if __name__ == "__main__":
    main()

"""Fresh simulated takes of real tunes, drawn to be like those in `pipes-simulated`.

The players, tempos, ramps and pointing were measured on those takes.
"""

import random
import zlib
from collections.abc import Iterator
from dataclasses import replace
from itertools import cycle, product
from pathlib import Path
from typing import NamedTuple

from benchmarks.common import facts
from benchmarks.search import family
from livecoach.errors import FileError
from livecoach.formats.scores import find_scores, read_score
from livecoach.music.tune import Bar, Tune
from simulators.piper import BEGINNER, EXPERT, INTERMEDIATE, Played, perform

PIPERS = {
    "expert": replace(EXPERT, jitter_s=0.012, wander=0.01),
    "intermediate": replace(INTERMEDIATE, jitter_s=0.02, wander=0.012),
    "beginner": replace(BEGINNER, jitter_s=0.035, wander=0.014, tempo_share=0.6),
}
EXPERT_BPM = {"march": 80, "strathspey": 112, "reel": 78, "jig": 118, "hornpipe": 78, "air": 58}
FEWEST_NOTES, MOST_NOTES = 60, 500
FEWEST_BEATS, MOST_BEATS = 30, 132
TEMPO_SPREAD, SIZE_SPREAD = 0.1, 0.2
"""How far a take's tempo, and the size of its gracenotes, may lie from its kind of player's."""
RAMPS = 0.1, 0.16
DRIFTING_SHARE = 1 / 3
MOST_CUT = 0.3
"""The share of a cut note that may be given to the dotted note before it."""
WRONG_NOTES, MISSED_ORNAMENTS = 0.012, 0.01
"""In the half of the takes that have mistakes."""
HESITATIONS_S = 0.6, 1.5
MOST_HESITATIONS = 6
_LOW_AS = 58, 69, 70


class Take(NamedTuple):
    tune: Tune
    player: str
    bpm: float
    ramp: float
    played: list[Played]

    @property
    def written_bpm(self) -> float:
        """In the beats of the tune's metre."""
        return self.bpm * _tapped_quarters(self.tune) / self.tune.metre.beat_quarters


def draw(data: Path, held_back: bool) -> Iterator[Take]:
    """Each kind of tune by each kind of player in turn, for ever. The two sets share no tune and no seed."""
    dice = random.Random(f"held back: {held_back}")
    tunes = _tunes(data, held_back)
    for count, (player, genre) in enumerate(cycle(product(PIPERS, EXPERT_BPM))):
        tune, piper = dice.choice(tunes[genre]), PIPERS[player]
        piper = replace(piper, tap_s=piper.tap_s * dice.uniform(1 - SIZE_SPREAD, 1 + SIZE_SPREAD))
        if dice.random() < 1 / 2:
            piper = replace(piper, wrong_notes=WRONG_NOTES, missed_ornaments=MISSED_ORNAMENTS)
        bpm = EXPERT_BPM[genre] * piper.tempo_share * dice.uniform(1 - TEMPO_SPREAD, 1 + TEMPO_SPREAD)
        ramp = dice.choice((-1, 1)) * dice.uniform(*RAMPS) if dice.random() < DRIFTING_SHARE else 0.0
        cut = dice.uniform(0, MOST_CUT)
        played = perform(
            replace(tune, bars=tuple(_pointed(bar, cut) for bar in tune.bars)),
            piper,
            bpm=bpm * _tapped_quarters(tune) / tune.metre.beat_quarters,
            ramp=ramp,
            seed=2 * count + int(held_back),
            low_a=dice.choice(_LOW_AS),
        )
        yield Take(tune, player, bpm, ramp, played)


def with_hesitations(take: Take, dice: random.Random) -> Take:
    """The same take with a few of its melody notes held too long."""
    melody = [at for at, each in enumerate(take.played) if each.label == "melody"]
    held = dice.sample(melody, dice.randint(1, MOST_HESITATIONS))
    return take._replace(played=hold(take.played, {at: dice.uniform(*HESITATIONS_S) for at in held}))


def hold(take: list[Played], extra_s: dict[int, float]) -> list[Played]:
    """Lengthen the notes at some places in a take, and put off all that follows each."""
    held, late_s = [], 0.0
    for at, each in enumerate(take):
        more_s = extra_s.get(at, 0.0)
        note = replace(each.note, onset_s=each.note.onset_s + late_s, duration_s=each.note.duration_s + more_s)
        held.append(replace(each, note=note))
        late_s += more_s
    return held


def _tunes(data: Path, held_back: bool) -> dict[str | None, list[Tune]]:
    """By kind. All settings of a tune go to the same set, and those of the shared takes to neither."""
    shared = {family(facts(path)["tune"]) for path in data.glob("pipes-simulated/*.json")}
    tunes: dict[str | None, list[Tune]] = {}
    for path in sorted(find_scores([data / "tunes"])):
        name = family(path.stem)
        if name in shared or zlib.crc32(name.encode()) % 2 != int(held_back):
            continue
        try:
            tune = read_score(path).tunes[0]
        except FileError:
            continue
        if _is_usable(tune):
            tunes.setdefault(tune.genre, []).append(tune)
    return tunes


def _is_usable(tune: Tune) -> bool:
    if not FEWEST_NOTES <= len(tune.notes) <= MOST_NOTES or not tune.fits_chanter:
        return False
    return FEWEST_BEATS <= tune.notes[-1].start / _tapped_quarters(tune) <= MOST_BEATS


def _tapped_quarters(tune: Tune) -> float:
    """A reel has two beats to the bar, even when it is written in common time."""
    return 2 if tune.genre == "reel" and tune.metre.quarters == 4 else tune.metre.beat_quarters


def _pointed(bar: Bar, cut: float) -> Bar:
    notes = list(bar.notes)
    for at, (dotted, short) in enumerate(zip(bar.notes, bar.notes[1:])):
        if dotted.quarters == 3 * short.quarters:
            moved = cut * short.quarters
            notes[at] = notes[at]._replace(quarters=notes[at].quarters + moved)
            notes[at + 1] = short._replace(start=short.start + moved, quarters=short.quarters - moved)
    return replace(bar, notes=tuple(notes))

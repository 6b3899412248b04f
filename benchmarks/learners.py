"""A learner's mistakes, edited into real performances: is the cause named, once, and is the place kept?

The edits are made by the corpora's own alignments, to the opening of one take of each piece. The novices' takes are
real and have no labels, so their findings are only counted.
"""

import random
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path
from statistics import fmean, median
from typing import NamedTuple

from benchmarks.common import data_folder, paired, score_of
from livecoach import pipeline
from livecoach.diagnosis.assessment.grade import grade
from livecoach.diagnosis.kinds import Kind
from livecoach.engine.config import EngineConfig
from livecoach.library.options import Options
from livecoach.music.note import STEPS, Note, to_messages
from livecoach.music.tune import LEFT, RIGHT, ScoreNote, Tune
from livecoach.review import recordings
from livecoach.review.analysis import Analysis

OPENING_NOTES = 500
CAUSES = (
    Kind.WRONG_OCTAVE, Kind.KEY_SIGNATURE, Kind.SKIPPED_BARS, Kind.HESITATION, Kind.NOT_THE_TUNE,
    Kind.WRONG_LENGTH, Kind.HANDS_APART,
)  # fmt: skip
SLIPS = (Kind.WRONG_NOTE, Kind.EXTRA_NOTE, Kind.MISSED_NOTE)


class Key(NamedTuple):
    """A note of a performance. One that the corpus does not place takes the written note nearest to it."""

    note: Note
    written: ScoreNote
    ids: tuple[str, ...]


@dataclass
class Take:
    name: str
    config: EngineConfig
    tune: Tune
    keys: list[Key]
    random: random.Random

    def bar_openings(self) -> list[int]:
        """Indexes in `keys`, where the playing goes cleanly from one bar into the next."""
        bars = [key.written.bar for key in self.keys]
        return [
            at for at in range(4, len(bars) - 4) if max(bars[at - 4 : at]) + 1 == min(bars[at : at + 4]) == bars[at]
        ]

    def some_bars(self, count: int) -> tuple[int, int]:
        """The first key of so many bars, and the first after them, with a good many notes on each side."""
        openings = [at for at in self.bar_openings() if 30 < at < len(self.keys) - 30]
        pairs = zip(openings, openings[count:])
        return self.random.choice(
            [(a, b) for a, b in pairs if self.keys[b].written.bar - self.keys[a].written.bar == count]
        )

    def mid_bar(self) -> list[int]:
        """Keys that open a moment inside a bar, straight after a note of a beat or less, with no fermata near."""
        pairs = enumerate(zip(self.keys, self.keys[1:]), 1)
        return [
            at
            for at, (last, key) in pairs
            if 30 < at < len(self.keys) - 30 and key.ids and last.ids
            and key.written.bar == last.written.bar
            and 0 < key.written.start - last.written.start <= last.written.quarters <= 1
            and all(each.written.start >= key.written.start for each in self.keys[at : at + 4])
            and not any("fermata" in each.written.marks for each in self.keys[at - 8 : at + 1])
        ]  # fmt: skip


Edit = Callable[[Take], tuple[list[Key], dict[Kind, int]]]
"""The edited keys, and the causes that should then be named."""


def load(path: Path) -> Take:
    config = Options("keyboard", tune=str(score_of(path))).config()
    tune = config.tune
    assert tune
    by_id = {name: note for note in reversed(tune.notes) for name in (note.written.id, *note.written.grace_ids)}
    rows = paired(path, recordings.from_file(path, config).analyse(config).notes)[:OPENING_NOTES]
    placed = [(note, by_id[ids[0]]) for row, note in rows if (ids := row["score_id"].split()) and ids[0] in by_id]
    keys = []
    for row, note in rows:
        _, written = min(
            placed, key=lambda each: 12 * abs(each[0].onset_s - note.onset_s) + abs(each[0].midi - note.midi)
        )
        ids = row["score_id"].split() if row.get("ornament") != "trill" else []
        keys.append(Key(Note(note.onset_s, note.duration_s, note.midi, note.velocity), written, tuple(ids)))
    return Take(path.stem, config, tune, keys, random.Random(path.stem))


def _later(keys: list[Key], seconds: float) -> list[Key]:
    return [key._replace(note=replace(key.note, onset_s=key.note.onset_s + seconds)) for key in keys]


def _moved(key: Key, semitones: int) -> Key:
    return key._replace(note=replace(key.note, midi=key.note.midi + semitones))


def _between(keys: list[Key], first: int, after: int) -> float:
    return keys[after].note.onset_s - keys[first].note.onset_s


def shift(semitones: int, *hands: int) -> Edit:
    def edit(take: Take) -> tuple[list[Key], dict[Kind, int]]:
        return [_moved(key, semitones * (key.written.hand in hands)) for key in take.keys], {Kind.WRONG_OCTAVE: 1}

    return edit


def one_hand(hand: int) -> Edit:
    return lambda take: ([key for key in take.keys if key.written.hand == hand], {})


def without_an_accidental(take: Take) -> tuple[list[Key], dict[Kind, int]]:
    """The first of the key signature, if there is one."""
    signature = take.tune.bars[take.keys[0].written.bar].signature
    if not signature:
        return take.keys, {}
    letter, change = next(iter(signature.items()))
    pitch = (STEPS[letter] + change) % 12
    return [_moved(key, -change * (key.note.midi % 12 == pitch)) for key in take.keys], {Kind.KEY_SIGNATURE: 1}


def skip_two_bars(take: Take) -> tuple[list[Key], dict[Kind, int]]:
    first, after = take.some_bars(2)
    return take.keys[:first] + _later(take.keys[after:], -_between(take.keys, first, after)), {Kind.SKIPPED_BARS: 1}


def go_back(bars: int, times: int, pause_s: float) -> Edit:
    def edit(take: Take) -> tuple[list[Key], dict[Kind, int]]:
        (first, after), keys = take.some_bars(bars), take.keys
        each_s = _between(keys, first, after) + pause_s
        again = [key for time in range(1, times + 1) for key in _later(keys[first:after], time * each_s)]
        return keys[:after] + again + _later(keys[after:], times * each_s), {}

    return edit


def three_stops(take: Take) -> tuple[list[Key], dict[Kind, int]]:
    keys, places = take.keys, take.mid_bar()
    third = len(places) // 3
    for at in (take.random.choice(places[part * third : (part + 1) * third - 5]) for part in range(3)):
        keys = keys[:at] + _later(keys[at:], 3.0)
    return keys, {Kind.HESITATION: 3}


def a_beat_too_many(take: Take) -> tuple[list[Key], dict[Kind, int]]:
    """On one of the longer notes."""
    keys, beat = take.keys, min(1.0, take.tune.metre.beat_quarters)
    paces = [(b.note.onset_s - a.note.onset_s, b.written.start - a.written.start) for a, b in zip(keys, keys[1:])]
    longest = sorted(take.mid_bar(), key=lambda at: (-min(beat, paces[at - 1][1]), take.random.random()))[0]
    quarter_s = median(gap_s / quarters for gap_s, quarters in paces[longest - 20 : longest + 20] if quarters > 0)
    return keys[:longest] + _later(keys[longest:], quarter_s * beat), {Kind.WRONG_LENGTH: 1}


def left_hand_late(take: Take) -> tuple[list[Key], dict[Kind, int]]:
    return [_later([key], 0.12 * (key.written.hand == LEFT))[0] for key in take.keys], {Kind.HANDS_APART: 1}


def start_half_way(take: Take) -> tuple[list[Key], dict[Kind, int]]:
    return take.keys[min(take.bar_openings(), key=lambda at: abs(at - len(take.keys) / 2)) :], {}


EDITS: dict[str, Edit] = {
    "unedited": lambda take: (take.keys, {}),
    "both hands an octave high": shift(12, RIGHT, LEFT),
    "right hand an octave high": shift(12, RIGHT),
    "left hand an octave low": shift(-12, LEFT),
    "keyboard transposed up 2": shift(2, RIGHT, LEFT),
    "one sharp or flat ignored": without_an_accidental,
    "two bars skipped": skip_two_bars,
    "three stops of 3 s": three_stops,
    "a bar five times": go_back(1, 4, 0.0),
    "back 4 bars, no pause": go_back(4, 1, 0.0),
    "back 4 bars, after 2 s": go_back(4, 1, 2.0),
    "started half-way": start_half_way,
    "right hand alone": one_hand(RIGHT),
    "left hand alone": one_hand(LEFT),
    "a note held a beat too long": a_beat_too_many,
    "left hand 120 ms late": left_hand_late,
}


def coached(keys: list[Key], config: EngineConfig) -> Analysis:
    """A key is let go before it is struck again, whatever the edit has done."""
    notes, next_s = [], dict[int, float]()
    for note in sorted((key.note for key in keys), key=lambda note: -note.onset_s):
        notes.append(
            replace(
                note, duration_s=max(0.001, min(note.duration_s, next_s.get(note.midi, 1e9) - note.onset_s - 0.001))
            )
        )
        next_s[note.midi] = note.onset_s
    return Analysis(config.instrument, pipeline.run(to_messages(notes[::-1]), config))


def placed_share(keys: list[Key], analysis: Analysis) -> float:
    ours = {(round(note.onset_s, 3), note.midi): note.score_id for note in analysis.notes}
    return fmean(ours.get((round(round(key.note.onset_s, 6), 3), key.note.midi)) in key.ids for key in keys if key.ids)


def _count(analysis: Analysis, kinds: tuple[Kind, ...]) -> Counter[Kind]:
    return Counter(finding.kind for finding in analysis.faults if finding.kind in kinds)


def report(name: str, edit: Edit, takes: list[Take]) -> None:
    shares, failed, slips = [], [], 0
    for take in takes:
        keys, expected = edit(take)
        analysis = coached(keys, take.config)
        shares.append(placed_share(keys, analysis))
        slips += _count(analysis, SLIPS).total()
        if (found := _count(analysis, CAUSES)) != Counter(expected):
            failed.append(f"{take.name} { {kind.code: count for kind, count in found.items()} }")
    print(
        f"{name}: just the right causes in {len(takes) - len(failed)} of {len(takes)}; placed {fmean(shares):.3f},"
        f" at worst {min(shares):.3f}; wrong, extra and missed notes {slips}",
        *failed,
        sep="\n    ",
    )


def other_pieces(takes: list[Take]) -> None:
    analyses = [coached(take.keys, other.config) for take, other in zip(takes, takes[1:] + takes[:1])]
    right = sum(bool(each.summary.faults[Kind.NOT_THE_TUNE]) and not grade(each.summary) for each in analyses)
    print(f"another piece: said so, with no grade, in {right} of {len(takes)}")


def novices(folder: Path) -> None:
    found, placed, notes = Counter[str](), 0, 0
    for path in (paths := sorted(folder.glob("*.mid"))):
        config = Options("keyboard", tune=str(score_of(path))).config()
        analysis = recordings.from_file(path, config).analyse(config)
        found.update(finding.kind.code for finding in analysis.faults)
        placed, notes = placed + sum(note.label != "stray" for note in analysis.notes), notes + len(analysis.notes)
    print(f"{len(paths)} novices' takes: {placed} of {notes} notes placed; {dict(found.most_common())}")


def main() -> None:
    data = data_folder(__doc__)
    firsts = {score_of(path): path for path in sorted((data / "piano").glob("*.mid"), reverse=True)}
    takes = [load(path) for path in sorted(firsts.values())]
    for name, edit in EDITS.items():
        report(name, edit, takes)
    other_pieces(takes)
    novices(data / "formats" / "piano-learners")


if __name__ == "__main__":
    main()

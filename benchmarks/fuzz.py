"""Mangle scores, MIDI files and message streams, and report anything but a result or a one-line refusal.

Whatever is read is then used: cut into phrases, played, and followed. Run as `python -m benchmarks.fuzz KIND SECONDS`.
"""

import random
import re
import sys
import tempfile
import time
import traceback
from dataclasses import replace
from pathlib import Path

from livecoach.diagnosis.assessment import advice
from livecoach.diagnosis.assessment.grade import grade
from livecoach.errors import CoachError
from livecoach.files import shipped
from livecoach.formats import writers
from livecoach.formats.midi import file as midi
from livecoach.formats.scores import read_score
from livecoach.library.options import Options
from livecoach.library.tunes import starter_book
from livecoach.melody.phrases import phrases
from livecoach.melody.search import Melody
from livecoach.music.note import Message, to_messages
from livecoach.review.compare import reference
from livecoach.review.compare.comparison import compare
from livecoach.review.recordings import Recording

MARCH = next(tune for _, tune in starter_book() if tune.title == "Practice March")
SHORT = MARCH.excerpt(0, 20, "Short")
SEEDS = {
    "bww": (
        writers.bww(SHORT).encode()
        + b"I!'' '22 E_4 pt _' 'bis ^3s REST_4 ^te bis_' ''!I segno 'si B_2 _' 'do C_1 _' dalsegno 9_8"
    ),
    "abc": (
        writers.abc(SHORT).encode() + b'P:A\n|:[ce]2 z/ (3::2A>B [1 c- :|["2" Z2 [M:6/8][L:1/16] !D.C.! ::\nP:AA\nV:2\n'
    ),
    "voices": (
        b'X:1\nT:Two\nM:3/4\nL:1/8\nQ:"Andante" 1/4=72\nP:(AB)2\n%%score {(1 3) 2}\nK:F\nP:A\nV:1\n'
        b'|:S!p!T[c-e]2 (3cBA "^rit."HG2 & F6|1 !fine!c6:|2 Oc4 z2||\nP:B\n[Q:1/4=90]"a tempo"!//!d6!D.S.!|]\n'
        b'V:2 bass\nP:A\n|:F,6|1 Z:|2 C,6||\nP:B\nD,6|]\nV:3\nA6|\nV:4 name="Seconds"\nA6|B6|c6|d6|]\n'
    ),
    "xml": Path(__file__).with_name("study.musicxml").read_bytes(),
    "mid": (shipped("recordings") / "simulated-beginner-air.mid").read_bytes()[:400],
}
SUFFIXES = {"voices": "abc"}
SETUPS = [Options(name).config() for name in ("pipes", "keyboard", "melody")]


def mangled(data: bytes, dice: random.Random) -> bytes:
    for _ in range(dice.randint(1, 8)):
        at, source, length = dice.randrange(len(data)), dice.randrange(len(data)), dice.choice((1, 2, 5, 20, 200))
        number = dice.choice([*re.finditer(rb"\d+", data), None])
        if number and dice.random() < 0.35:
            data = (
                data[: number.start()]
                + dice.choice((b"0", b"1", b"-1", b"999", b"0.0001", b"1e9", b"nan", b""))
                + data[number.end() :]
            )
        else:
            piece = dice.choice((data[source : source + length], dice.randbytes(1), b""))
            data = data[:at] + piece + data[at + dice.choice((0, length)) :] or b" "
    return data


def use_messages(dice: random.Random) -> None:
    now_s, messages = 0.0, []
    for _ in range(dice.randint(1, 300)):
        now_s += dice.choice((0, 0, 0.001, 0.03, 0.2, 0.2, 0.2, 0.6, dice.choice((3, 70))))
        data = bytes(
            (
                dice.choice((0x90, 0x90, 0x90, 0x80, 0x91, 0xE0, 0xB0)),
                dice.choice((*range(64, 82), 0, 51, 123, 127)),
                dice.choice((0, 64, 127)),
            )
        )
        messages.append(Message(now_s, data if dice.random() < 0.98 else dice.randbytes(dice.randint(0, 4))))
    config = replace(dice.choice(SETUPS), tune=dice.choice((None, SHORT)), bpm=dice.choice((None, 20, 300)))
    analysis = Recording("", list(messages)).analyse(config)
    assert all(note.settled for note in analysis.notes)
    advice.priorities(analysis.summary)
    grade(analysis.summary)
    compare(analysis, config)
    analysis.takes()


def use_score(path: Path) -> None:
    tune = read_score(path).tunes[0]
    Melody.of(tune).terms()
    for phrase in phrases(tune)[:1]:
        assert tune.excerpt(phrase.first, phrase.last, "").notes
    config = replace(SETUPS[not tune.fits_chanter], tune=tune)
    messages = to_messages(reference.perform(tune, config.instrument, config.profile)[:60])
    Recording("", list(midi.read(midi.write(messages)).messages())).analyse(config)


def main(kind: str, seconds: str) -> None:
    deadline, seed, found = time.monotonic() + float(seconds), 0, set()
    with tempfile.TemporaryDirectory() as folder:
        while (began := time.monotonic()) < deadline:
            dice, seed = random.Random(seed), seed + 1
            try:
                if kind == "messages":
                    use_messages(dice)
                else:
                    (path := Path(folder, f"tune.{SUFFIXES.get(kind, kind)}")).write_bytes(mangled(SEEDS[kind], dice))
                    use_score(path)
                assert time.monotonic() - began < 5, "slow"
            except CoachError:
                pass
            except Exception as error:
                last = traceback.extract_tb(error.__traceback__)[-1]
                if (place := f"{Path(last.filename).name}:{last.lineno}") not in found:
                    found.add(place)
                    print(f"seed {seed - 1}: {place}: {error!r}", flush=True)
    print(f"{kind}: {seed} inputs, {len(found)} findings")


if __name__ == "__main__":
    main(*sys.argv[1:])

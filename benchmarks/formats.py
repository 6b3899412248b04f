"""Check the score readers and writers against other programs, and how their cost grows with size.

Needs abc2midi. Set PEERS to a Python that has music21, to check that it opens our MusicXML.
"""

import os
import re
import subprocess
import sys
import tempfile
import time
import tracemalloc
from collections.abc import Callable
from pathlib import Path

from benchmarks.common import data_folder
from livecoach.formats import writers
from livecoach.formats.midi import file as midi
from livecoach.formats.scores import find_scores, read_score
from livecoach.library.options import Options
from livecoach.library.tunes import TuneLibrary
from livecoach.music.note import to_messages
from livecoach.music.tune import Tune
from livecoach.review import recordings
from livecoach.review.export.take import export
from simulators.piper import EXPERT, notes_of, perform


def ours(tune: Tune) -> list[tuple[int, int]]:
    return [(a.midi, round(24 * (b.start - a.start))) for a, b in zip(tune.notes, tune.notes[1:])]


def abc2midi(text: str, folder: Path) -> list[tuple[int, int]]:
    """Without what it reads otherwise: it gives gracenotes time, swings for R:, and takes quoted timings for chords."""
    (folder / "tune.abc").write_text(re.sub(r'\["(\d)"', r"[\1", re.sub(r"(?m)\{[^}]*\}|^R:.*\n", "", text)))
    subprocess.run(["abc2midi", "tune.abc", "-o", "tune.mid"], cwd=folder, capture_output=True, check=True)
    file = midi.read((folder / "tune.mid").read_bytes())
    notes = [
        (event.data[1], event.tick / file.ticks_per_quarter)
        for event in file.events
        if event.data[0] & 0xF0 == 0x90 and event.data[2]
    ]
    return [(a[0], round(24 * (b[1] - a[1]))) for a, b in zip(notes, notes[1:])]


def spelt_out(text: str) -> str:
    """The pipers' conventions that abc2midi does not know, rewritten as text in a form that it does."""
    text = re.sub(r"\{[^}]*\}", "", text).replace(":]|", ":|]")  # a misprinted repeat sign
    text = re.sub(r'(:\|\]\s*\["2"[^:]*):\|\]?', r"\1 |]", text)  # a repeat sign after the second time
    while lent := re.search(r'\["2 of \d"([^\]]*)\](.*?\["1"[^:]*:\|\])', text, re.DOTALL):  # a borrowed second time
        text = text.replace(lent[0], f"{lent[1]}{lent[2]} [2 {lent[1]} |]")
    text = re.sub(r"\[\|: *\[2([^\]]*)\]([^:]*):\|\]", r"\2 || \1 \2 |]", text)  # a pick-up for the second time only
    # Both times ahead of the repeat sign, at the end of the part or at its start.
    text = re.sub(r"\[\|:([^:\[]*)\[1([^:\[|]*)\[2([^:\]|]*)\] *:\|\]", r"\1\2 || \1\3 |]", text)
    return re.sub(r"\[\|: *\[1([^:\[|]*)\| *\[2([^:|]*)\|([^:]*):\|\]", r"\1|\3 || \2|\3 |]", text)


def check_readers(data: Path, folder: Path) -> None:
    def written(path: Path) -> list[object]:
        return [(note.midi, round(note.quarters, 3), note.written.graces) for note in read_score(path).tunes[0].notes]

    files = sorted((data / "formats" / "bww-with-musicxml").glob("*.bww"))
    print(
        f"BWW against MuseScore, {len(files)} files; differing:",
        [p.name for p in files if written(p) != written(p.with_suffix(".xml"))],
    )
    pairs = [
        pair
        for p in sorted((data / "formats" / "abc").glob("*.abc"))
        for pair in zip(read_score(p).tunes, re.split(r"(?m)^(?=X:)", p.read_text())[1:])
    ]
    differing = [(tune, text) for tune, text in pairs if ours(tune) != abc2midi(text, folder)]
    print(
        f"ABC against abc2midi, {len(pairs)} tunes: {len(differing)} differ; with their repeats spelt out:",
        [tune.title for tune, text in differing if ours(tune) != abc2midi(spelt_out(text), folder)],
    )
    began, paths = time.perf_counter(), list(find_scores([data / "tunes"]))
    library = TuneLibrary()
    added = library.add(paths)
    library.build_index()
    print(
        f"library: {len(paths) - len(added.skipped)} of {len(paths)} files, {len(library.entries)} tunes indexed,"
        f" {time.perf_counter() - began:.1f} s"
    )


def check_writers(data: Path, folder: Path) -> None:
    config, takes, abc_same, counts = Options().config(), sorted((data / "pipes-simulated").glob("*.mid"))[:12], 0, []
    for number, take in enumerate(takes):
        written = export(recordings.from_file(take, config), config, folder / f"{number:02}.musicxml", None, None)
        assert written
        tune = written.tune
        abc_same += ours(tune) == abc2midi(writers.abc(tune), folder)
        counts.append(sum(1 + len(note.written.graces) for note in tune.notes))
    print(f"abc2midi plays {abc_same} of {len(takes)} transcriptions as we wrote them")
    if peers := os.environ.get("PEERS"):
        script = (
            "import sys, music21\nfor p in sys.argv[1:]: print(sum(not n.tie or n.tie.type == 'start' for n in"
            " music21.converter.parse(p).flatten().notes))"
        )
        theirs = subprocess.run(
            [peers, "-c", script, *sorted(folder.glob("*.musicxml"))], capture_output=True, text=True, check=True
        ).stdout
        print(f"music21 finds every note in {sum(int(a) == b for a, b in zip(theirs.split(), counts))} of {len(takes)}")


def cost(work: Callable[[], object]) -> str:
    began = time.perf_counter()
    work()
    seconds = time.perf_counter() - began
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return f"{seconds * 1000:.0f} ms, {peak / 1e6:.1f} MB"


def check_growth(folder: Path) -> None:
    march, config = TuneLibrary().find("Practice March")[0][0], Options().config()
    bars = march.excerpt(0, len(march.notes) - 1, "long").bars
    for times in (4, 40):
        tune = Tune("long", bars * times, tuple(range(len(bars) * times)), bpm=80)
        for suffix in (".bww", ".abc", ".musicxml"):
            (path := folder / f"long{suffix}").write_text(writers.WRITERS[suffix](tune))
            print(f"{len(tune.notes)} notes, read {suffix}:", cost(lambda: read_score(path)))
        (path := folder / "long.mid").write_bytes(midi.write(to_messages(notes_of(perform(tune, EXPERT)))))
        print(f"{len(tune.notes)} notes, analyse:", cost(lambda: recordings.from_file(path, config).analyse(config)))


def check_limits(folder: Path) -> None:
    """Each command runs with its address space capped at 1 GB."""
    track = b"\x00\xb0\x01\x01" + b"\x01\x01\x01" * 6_000_000
    monsters = {
        "big.bww": b"LA_4 " * 5_000_000,
        "notes.bww": b"LA_4 " * 700_000,
        "bars.abc": b"K:D\nA" + b"| " * 1_900_000,
        "repeats.bww": b"LA_4 ! dacapoalfine " * 20_000,
        "tags.xml": b"<score-partwise>" + b"<a/>" * 4_000_000,
        "flood.mid": b"MThd\0\0\0\6\0\0\0\1\0\x60MTrk" + len(track).to_bytes(4) + track,
    }
    for name, content in monsters.items():
        (folder / name).write_bytes(content)
        began = time.perf_counter()
        command = ["prlimit", "--as=1000000000", sys.executable, "-m", "livecoach", "tunes", "show", str(folder / name)]
        said = subprocess.run(command, capture_output=True, text=True).stderr.replace(f"{folder}/", "")
        print(f"{time.perf_counter() - began:.1f} s: {said.strip()[-200:]}")


def main() -> None:
    data = data_folder(__doc__)
    with tempfile.TemporaryDirectory() as folder:
        os.environ["LIVECOACH_HOME"] = folder
        check_growth(Path(folder))
        Path(folder, "long.musicxml").unlink()
        check_limits(Path(folder))
        check_readers(data, Path(folder))
        check_writers(data, Path(folder))


if __name__ == "__main__":
    main()

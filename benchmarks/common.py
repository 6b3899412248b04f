"""What the benchmarks share."""

import argparse
import csv
import json
import os
import resource
import subprocess
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from statistics import quantiles
from typing import Any

from livecoach.coach.feedback import Verdict
from livecoach.errors import FileError
from livecoach.formats.scores import find_scores, read_score
from livecoach.music.tune import Tune


def data_folder(description: str | None) -> Path:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("data", type=Path, help="the evaluation data; docs/measurements.md says what it holds")
    return Path(parser.parse_args().data)


def tunes_in(folder: Path) -> dict[Path, Tune]:
    tunes = {}
    for path in find_scores([folder]):
        with suppress(FileError):
            tunes[path] = read_score(path).tunes[0]
    return tunes


def facts(take: Path) -> dict[str, Any]:
    return dict(json.loads(take.with_suffix(".json").read_text()))


def truth(take: Path) -> list[dict[str, str]]:
    return list(csv.DictReader(take.with_suffix(".tsv").read_text().splitlines(), delimiter="\t"))


def paired(take: Path, notes: Sequence[Verdict]) -> list[tuple[dict[str, str], Verdict]]:
    """Each labelled row of a take's truth table, with our note of that pitch and time."""
    ours = {(round(note.onset_s * 1000) + off, note.midi): note for off in (-2, 2, -1, 1, 0) for note in notes}
    return [(row, ours[round(float(row["onset_s"]) * 1000), int(row["midi"])]) for row in truth(take) if row["label"]]


def percentile(values: Sequence[float], which: int) -> float:
    return quantiles(values, n=100, method="inclusive")[which - 1]


def spread_ms(seconds: Sequence[float]) -> str:
    return f"p50 {percentile(seconds, 50) * 1000:.2f} ms, p99 {percentile(seconds, 99) * 1000:.2f} ms"


def resident_mb(pid: int | str = "self") -> float:
    return int(Path(f"/proc/{pid}/statm").read_text().split()[1]) * resource.getpagesize() / 1e6


def cpu_s(pid: int) -> float:
    return sum(map(int, Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[11:13])) / os.sysconf(
        "SC_CLK_TCK"
    )


def ask_peer(task: str, paths: Sequence[Path]) -> Any:
    """Run benchmarks/peers.py on one core, in the Python named by PEERS. None if that is not set."""
    if not (python := os.environ.get("PEERS")):
        return None
    command = ["taskset", "-c", "0", python, "-P", str(Path(__file__).with_name("peers.py")), task, *map(str, paths)]
    return json.loads(subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout.splitlines()[-1])

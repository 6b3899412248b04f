"""The memory and time that `identify` takes in a library of 30,000 tunes: the collection, under many titles."""

import json
import os
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from itertools import cycle
from pathlib import Path

from benchmarks.common import data_folder, tunes_in
from livecoach.store import library

_TUNES = 30_000


def fill(data: Path) -> None:
    tunes = zip(range(_TUNES), cycle(tunes_in(data / "tunes").values()))
    library.add((f"{at}.bww", [replace(tune, title=f"{tune.title} {at}")]) for at, tune in tunes)


def identify(take: Path) -> str:
    command, began_s = [sys.executable, "-m", "livecoach", "identify", "--json", str(take)], time.perf_counter()
    with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
        assert process.stdout
        title = json.load(process.stdout)[0]["title"]
        used = os.wait4(process.pid, 0)[2]
    return f"{used.ru_maxrss * 1024 / 1e6:.0f} MB at most, {time.perf_counter() - began_s:.1f} s: {title}"


def main() -> None:
    data = data_folder(__doc__)
    take = min((data / "pipes-real").glob("*.mid"))
    with tempfile.TemporaryDirectory() as folder:
        os.environ["LIVECOACH_HOME"] = folder
        # A child's peak begins at its parent's size, so the tunes are read in another process.
        with ProcessPoolExecutor(1) as pool:
            pool.submit(fill, data).result()
        print("the first, which builds the index:", identify(take))
        print("the next:", identify(take))


if __name__ == "__main__":
    main()

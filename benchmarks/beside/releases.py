"""The two releases, how each is run, and how a measurement of both is stated."""

import compileall
import os
import subprocess
import sys
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple, TypeVar

from simulators.rig import ROOT

T = TypeVar("T")

LIVECOACH = [sys.executable, "-m", "livecoach"]


@dataclass(frozen=True)
class Release:
    code: Path
    home: Path
    """For what it stores."""

    @property
    def environment(self) -> dict[str, str]:
        return os.environ | {"PYTHONPATH": str(self.code), "LIVECOACH_HOME": str(self.home)}

    def afresh(self, name: str) -> "Release":
        """With nothing stored."""
        return replace(self, home=self.home / name)

    def run(self, *words: str | Path) -> "subprocess.CompletedProcess[bytes]":
        return subprocess.run([*LIVECOACH, *words], cwd=self.code, env=self.environment, capture_output=True)


class Releases(NamedTuple):
    now: Release
    then: Release

    def in_turn(self, turn: int) -> Sequence[Release]:
        """Neither always goes first."""
        return self[::-1] if turn % 2 else self

    def at_once(self, work: Callable[[Release], T]) -> list[T]:
        with ThreadPoolExecutor(len(self)) as pool:
            return list(pool.map(work, self))


def unpack(revision: str, folder: Path) -> Releases:
    archive = subprocess.run(["git", "archive", "--end-of-options", revision], cwd=ROOT, capture_output=True)
    if archive.returncode:
        raise SystemExit(f"git cannot unpack {revision}. Name a commit or tag that `git log` shows.")
    (code := folder / "code").mkdir()
    subprocess.run(["tar", "-x"], input=archive.stdout, cwd=code, check=True)
    releases = Releases(now=Release(ROOT, folder / "now"), then=Release(code, folder / "then"))
    for release in releases:
        compileall.compile_dir(release.code / "livecoach", quiet=1)  # as installing does
    return releases


def state(what: str, unit: str, now: float, then: float) -> None:
    print(f"{what}: {now / then:.3f} ({now:.4g} {unit} over {then:.4g} {unit})", flush=True)

"""How like real instruments the built-in voices are, by the spectra of held notes in third-octave bands.

The voices were drawn through the notes in `audio-spliced`, so only the expert's pipes in `pipes-real` are a test. The
distance between the two real pipes shows how close two instruments come.
"""

from collections.abc import Iterable
from pathlib import Path

import numpy as np
import soundfile

from benchmarks.common import data_folder, facts, truth
from livecoach.devices.sound import RATE
from livecoach.devices.speakers.synth import render_all
from livecoach.music import chanter
from livecoach.music.instruments import PIPES, PipeSound
from livecoach.music.note import Note
from livecoach.review.compare.reference import as_messages

_EDGES_HZ = 100 * 2 ** (np.arange(21) / 3)
"""Up to 10 kHz."""
_FLOOR_DB = -40
_WINDOW, _MARGIN_S = 4096, 0.03

Spectra = dict[str, np.ndarray]
"""Each note's share of its power in each band."""


def _spectra(notes: Iterable[tuple[str, np.ndarray]]) -> Spectra:
    bands: dict[str, list[np.ndarray]] = {}
    for name, samples in notes:
        for start in range(0, len(samples) - _WINDOW, _WINDOW // 2):
            power = np.abs(np.fft.rfft(samples[start : start + _WINDOW] * np.hanning(_WINDOW))) ** 2
            banded = np.histogram(np.fft.rfftfreq(_WINDOW, 1 / RATE), _EDGES_HZ, weights=power)[0]
            bands.setdefault(name, []).append(banded / banded.sum())
    return {name: np.mean(bands[name], axis=0) for name in chanter.NAMES if name in bands}


def real(takes: Iterable[Path]) -> Spectra:
    notes = []
    for take in sorted(takes):
        samples, rate = soundfile.read(take, always_2d=True)
        assert rate == RATE, take
        offset_s = facts(take)["audio_offset_s"] if take.with_suffix(".json").exists() else 0
        for row in truth(take):
            start_s = float(row["onset_s"]) + offset_s
            span = round((start_s + _MARGIN_S) * RATE), round((start_s + float(row["duration_s"]) - _MARGIN_S) * RATE)
            notes.append((row["name"], samples[slice(*span)].mean(axis=1)))
    return _spectra(notes)


def ours(sound: PipeSound) -> Spectra:
    def held(degree: int) -> np.ndarray:
        return render_all(as_messages([Note(0, 1, chanter.written(degree))], PIPES), sound)[RATE // 10 : RATE]

    return _spectra((chanter.NAMES[degree], held(degree)) for degree in chanter.DEGREES)


def _decibels(shares: np.ndarray) -> np.ndarray:
    return np.asarray(10 * np.log10(np.maximum(shares, 10 ** (_FLOOR_DB / 10))))


def compare(title: str, one: Spectra, other: Spectra) -> None:
    pairs = np.array([(one[name], other[name]) for name in one if name in other])
    by_note = np.abs(np.diff(_decibels(pairs), axis=1)).mean()
    overall = np.abs(np.diff(_decibels(pairs.mean(axis=0)), axis=0)).mean()
    centres_hz = pairs.mean(axis=0) @ np.sqrt(_EDGES_HZ[:-1] * _EDGES_HZ[1:])
    print(
        f"{title}: {overall:.1f} dB apart over the scale and {by_note:.1f} dB note by note ({len(pairs)} notes);"
        f" centroids {centres_hz[0]:.0f} and {centres_hz[1]:.0f} Hz"
    )


def main() -> None:
    data = data_folder(__doc__)
    practice, pipes = (real((data / "audio-spliced").glob(f"{kind}-*.flac")) for kind in ("chanter", "drones"))
    experts = real((data / "pipes-real").glob("*.flac"))
    compare("Our chanter and the real one it was drawn from", ours("chanter"), practice)
    compare("Our pipes and the real ones they were drawn from", ours("pipes"), pipes)
    compare("Our pipes and the expert's", ours("pipes"), experts)
    compare("The two real pipes", pipes, experts)
    compare("The real chanter and the real pipes", practice, pipes)


if __name__ == "__main__":
    main()

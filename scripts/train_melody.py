"""Train a note network that ships: `python -m scripts.train_melody melody CACHE`, or `ensemble`. Each takes 15 minutes.

It needs torch, piper-tts, huggingface_hub, espeak-ng, fluidsynth and `simulators.synth.TRAINED_ON`. CACHE takes 4 GB of
training clips. The network learns each frame's phase, and Baum-Welch on single notes then gives the self-loops.
"""

import argparse
import io
from pathlib import Path

import numpy as np
import torch

from livecoach import files
from livecoach.audio.melody.note_network import PHASES, RELEASE
from livecoach.audio.melody.pitch_spectra import HOP_S, LOWEST, SEEN_FROM
from livecoach.store.schemas import note_model
from scripts.training import clips
from scripts.training.network import MEAN_LEVEL, Network, fit

SHAPES = {
    "melody": {"channels": 48, "steps": (1, 3, 9, 27), "ahead_frames": 7},
    "ensemble": {"channels": 64, "steps": (1, 3, 6, 12, 24), "ahead_frames": 20},
}
STAGES = {
    "melody": [(clips.alone, 1500, 22_000, 0.004), (clips.organs, 220, 3500, 0.0012)],
    "ensemble": [(clips.together, 200, 14_000, 0.004)],
}
"""Each adds so many clips of a kind to those before, and trains for so many rounds at a learning rate."""


@torch.no_grad()
def likelihoods(network: Network, some: list[clips.Clip]) -> list[np.ndarray]:
    """For each note, its frames by phases."""
    found = []
    for clip in some:
        for pitch in {note.midi - LOWEST for note in clip.notes}:
            features = torch.from_numpy(clip.spectra[:, SEEN_FROM[pitch]]) / clips.STEPS - MEAN_LEVEL
            scores = network(features[None], torch.tensor([pitch]))[0, network.ahead_frames :, :PHASES]
            likely = scores.softmax(dim=1).numpy() + 1e-9
            spans = [(note.onset_s, note.end_s) for note in clip.notes if note.midi - LOWEST == pitch]
            found += [likely[round(onset_s / HOP_S) : round(end_s / HOP_S)] for onset_s, end_s in spans]
    return [each for each in found if len(each) >= PHASES]


def self_loops(notes: list[np.ndarray], stay: np.ndarray) -> np.ndarray:
    """One round of Baum-Welch: forward-backward shares each note's frames among the phases."""
    moves, frames = np.diag(stay) + np.diag(1 - stay[:RELEASE], 1), np.zeros(PHASES)
    for likely in notes:
        forward, backward = np.zeros(likely.shape), np.zeros(likely.shape)
        forward[0, 0] = backward[-1, RELEASE] = 1
        for at in range(1, len(likely)):
            forward[at] = (step := forward[at - 1] @ moves * likely[at]) / step.sum()
            backward[-at - 1] = (step := moves @ (backward[-at] * likely[-at])) / step.sum()
        frames += (forward * backward / (forward * backward).sum(axis=1, keepdims=True)).sum(axis=0)
    return 1 - len(notes) / frames


def ship(name: str, network: Network, material: list[clips.Clip]) -> None:
    notes, stay = likelihoods(network, material[:30]), np.array([0.7, 0.9, 0.6])
    for _ in range(3):
        stay = self_loops(notes, stay)
    print(f"self-loops {stay.round(2)}")
    np.savez_compressed(buffer := io.BytesIO(), **note_model.to_arrays(network.model(stay)))
    files.write_bytes(files.shipped("profiles") / "models" / f"{name}.npz", buffer.getvalue())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("model", choices=SHAPES)
    parser.add_argument("cache", type=Path)
    arguments = parser.parse_args()
    torch.manual_seed(1)
    network, material = Network(**SHAPES[arguments.model]), []
    for kind, count, rounds, rate in STAGES[arguments.model]:
        material += clips.made(kind, count, arguments.cache)
        fit(network, material, rounds, rate)
    ship(arguments.model, network, material)


if __name__ == "__main__":
    main()

"""Fit a note network with PyTorch, which only training needs. `livecoach.audio.melody.note_network` runs the result."""

from collections.abc import Iterator

import numpy as np
import torch
from torch import nn
from torch.nn import functional

from livecoach.audio.melody.note_network import ABSENT, ATTACK, PHASES, RELEASE, TAPS, NoteModel
from livecoach.audio.melody.pitch_spectra import FEATURES, PITCHES, SEEN_FROM, VIEWS
from scripts.training.clips import STEPS, Clip

TRACKS, FRAMES, WARM_UP_FRAMES = 32, 224, 16
"""A batch is this many stretches of one pitch each. The start of each, which has no past, is not scored."""
CONFUSED = (-24, -19, -12, -12, -12, -7, -5, -2, -1, -1, 1, 1, 2, 7, 12, 12, 12, 19, 19, 24, 28)
"""The semitones from a note at which a listener is most tempted to hear another."""
EDGE_WEIGHT = 2.5
"""Attacks and releases are few, and count this many times."""
KNOTS = 8
"""A pitch's bias is drawn between this many, so that no one pitch is learnt by heart."""
MEAN_LEVEL = 0.4


class Network(nn.Module):
    def __init__(self, channels: int, steps: tuple[int, ...], ahead_frames: int) -> None:
        super().__init__()
        self.steps, self.ahead_frames = steps, ahead_frames
        self.entry, self.output = nn.Linear(FEATURES, channels), nn.Linear(channels, PHASES + 1)
        self.layers = nn.ModuleList(nn.Linear(TAPS * channels, channels) for _ in steps)
        self.knots = nn.Parameter(torch.zeros(KNOTS, channels))
        self.between = (1 - (torch.linspace(0, KNOTS - 1, PITCHES)[:, None] - torch.arange(KNOTS)).abs()).relu()

    def forward(self, features: torch.Tensor, pitches: torch.Tensor) -> torch.Tensor:
        hidden = (self.entry(features) + (self.between[pitches] @ self.knots)[:, None]).relu()
        for layer, step in zip(self.layers, self.steps):
            known = functional.pad(hidden, (0, 0, (TAPS - 1) * step, 0))
            taps = [known[:, tap * step :][:, : hidden.shape[1]] for tap in range(TAPS)]
            hidden = hidden + layer(torch.cat(taps, dim=2)).relu()
        return self.output(hidden)

    @torch.no_grad()
    def model(self, stay: np.ndarray) -> NoteModel:
        entry_bias = self.between @ self.knots + self.entry.bias - MEAN_LEVEL * self.entry.weight.sum(dim=1)
        return NoteModel(
            entry=self.entry.weight.T.numpy().copy(),
            entry_bias=entry_bias.numpy(),
            layers=np.stack([layer.weight.T.reshape(TAPS, -1, layer.out_features).numpy() for layer in self.layers]),
            layer_biases=np.stack([layer.bias.numpy() for layer in self.layers]),
            steps=self.steps,
            output=self.output.weight.T.numpy().copy(),
            output_bias=self.output.bias.numpy().copy(),
            ahead_frames=self.ahead_frames,
            stay=stay,
        )


def _batches(clips: list[Clip], ahead_frames: int) -> Iterator[tuple[torch.Tensor, torch.Tensor, torch.Tensor]]:
    """Features, pitches and true states. Most pitches are ones that are played, or easily mistaken for one."""
    numbers, states = np.random.default_rng(1), [clip.states() for clip in clips]
    columns = np.cumsum([0] + [view.width for view in VIEWS])
    while True:
        features, pitches, targets = np.empty((TRACKS, FRAMES, FEATURES), np.uint8), [], []
        for track, number in enumerate(numbers.integers(len(clips), size=TRACKS)):
            first = numbers.integers(len(states[number]) - FRAMES - ahead_frames)
            truth, rows = states[number][first:][:FRAMES], clips[number].spectra[first + ahead_frames :][:FRAMES]
            played, luck = np.nonzero(truth[::4] != ABSENT)[1], numbers.random()
            if not len(played):
                pitch = numbers.integers(5, 40) if luck < 0.75 else numbers.integers(PITCHES)
            elif luck < 0.92:
                pitch = numbers.choice(played) + (luck > 0.55) * CONFUSED[numbers.integers(len(CONFUSED))]
            if len(played) and not (luck < 0.92 and 0 <= pitch < PITCHES):
                pitch = numbers.integers(PITCHES)
            for start, end in zip(columns, columns[1:]):
                features[track, :, start:end] = rows[:, SEEN_FROM[pitch, start] :][:, : end - start]
            pitches.append(pitch)
            targets.append(truth[:, pitch])
        levels = torch.from_numpy(features).bfloat16().sub_(MEAN_LEVEL * STEPS).mul_(1 / STEPS)
        yield levels, torch.tensor(pitches), torch.from_numpy(np.stack(targets)).long()


def fit(network: Network, clips: list[Clip], rounds: int, rate: float) -> None:
    optimiser = torch.optim.AdamW(network.parameters(), rate, weight_decay=0.02, fused=True)
    schedule = torch.optim.lr_scheduler.OneCycleLR(optimiser, rate, total_steps=rounds, pct_start=0.05)
    weights, usual = torch.ones(PHASES + 1), 0.0
    weights[[ATTACK, RELEASE]] = EDGE_WEIGHT
    for number, (features, pitches, targets) in zip(range(1, rounds + 1), _batches(clips, network.ahead_frames)):
        with torch.autocast("cpu", torch.bfloat16):
            scores = network(features, pitches)
        scores = scores[:, WARM_UP_FRAMES:].float().transpose(1, 2)
        loss = functional.cross_entropy(scores.contiguous(), targets[:, WARM_UP_FRAMES:], weights)
        optimiser.zero_grad()
        loss.backward()
        nn.utils.clip_grad_norm_(network.parameters(), 1.0)
        optimiser.step()
        schedule.step()
        usual += (loss.item() - usual) / min(number, 500)
        if number % 1000 == 0:
            print(f"round {number}: loss {usual:.4f}", flush=True)

"""Train the chanter's network that ships. Run as `python -m scripts.train_chanter`, with PyTorch installed.

It takes about six minutes on one core, and every take is synthesised. Run tests/audio and benchmarks.rooms on the
result: longer training hears better in rooms, but has taken a very steady opening Low A for the drones.
"""

import io
import itertools
from collections import deque
from collections.abc import Iterator

import numpy as np
import torch
from torch.nn import functional

from livecoach import files
from livecoach.audio.chanter.features import NOTES
from livecoach.audio.chanter.network import REACH_FRAMES, SPACINGS_FRAMES, Weights
from livecoach.store import chanter_model
from scripts.chanter_examples import TAKE_FRAMES, example

CHANNELS = 32
STEPS, BATCH, CROP_FRAMES = 4_000, 6, 384
FIRST_TAKES, TAKES_KEPT, STEPS_PER_TAKE = 40, 1000, 7
LEARNING_RATE, WEIGHT_DECAY = 0.004, 0.02


def first_weights(of_notes: int, shared: int) -> Weights:
    """A field with a row for each layer is a list here, since the optimiser wants plain matrices."""

    def drawn(spread: float, *shape: int) -> torch.Tensor:
        return (spread * torch.randn(shape)).requires_grad_()

    return Weights(
        of_notes=drawn(0.3, of_notes, CHANNELS),
        shared=drawn(0.05, shared, CHANNELS),
        degrees=drawn(0.02, NOTES, CHANNELS),
        over_time=[drawn(0.05, 3 * CHANNELS, CHANNELS) for _ in SPACINGS_FRAMES],
        from_rivals=[drawn(0.03, CHANNELS, CHANNELS) for _ in SPACINGS_FRAMES],
        between_notes=[drawn(0.01, NOTES, NOTES) for _ in SPACINGS_FRAMES],
        biases=[drawn(0.01, CHANNELS) for _ in SPACINGS_FRAMES],
        to_note=drawn(0.1, CHANNELS),
        to_silence=drawn(0.05, CHANNELS),
    )


def scores(weights: Weights, of_notes: torch.Tensor, shared: torch.Tensor) -> torch.Tensor:
    """ChanterNetwork's sums, in PyTorch. The first REACH_FRAMES give no scores."""
    now = torch.relu(of_notes @ weights.of_notes + shared @ weights.shared + weights.degrees[:, None].bfloat16())
    for at, spacing in enumerate(SPACINGS_FRAMES):
        kernel = weights.over_time[at].view(3, 1, CHANNELS, CHANNELS).permute(3, 2, 1, 0)
        change = functional.conv2d(now[None].permute(0, 3, 1, 2), kernel, dilation=(1, spacing))[0].permute(1, 2, 0)
        now = now[:, 2 * spacing :].contiguous()
        rivals = functional.max_pool2d(now[None].permute(0, 3, 1, 2), (NOTES, 1))[0, :, 0].T
        change = torch.addmm(change.flatten(1), weights.between_notes[at], now.flatten(1)).view_as(now)
        now = now + torch.relu_(change + functional.linear(rivals, weights.from_rivals[at].T, weights.biases[at]))
    return torch.cat((now @ weights.to_note, (now.max(dim=0).values @ weights.to_silence)[None])).T


def batches() -> Iterator[list[torch.Tensor]]:
    """Crops, end to end. Each begins with frames that only lead in to it, and have no shares to be learned."""
    dice, seeds = np.random.default_rng(0), itertools.count()
    takes: deque[list[torch.Tensor]] = deque(maxlen=TAKES_KEPT)
    for step in itertools.count():
        for _ in range(step % STEPS_PER_TAKE == 0 if step else FIRST_TAKES):
            columns = (torch.tensor(column, dtype=torch.bfloat16) for column in example(next(seeds)))
            takes.append([torch.cat((torch.zeros_like(column[:REACH_FRAMES]), column)) for column in columns])
        firsts = dice.integers(-REACH_FRAMES, TAKE_FRAMES + REACH_FRAMES - CROP_FRAMES, size=BATCH).clip(0)
        crops = [[column[at : at + CROP_FRAMES] for column in takes[dice.integers(len(takes))]] for at in firsts]
        of_notes, shared, shares = (torch.cat(column) for column in zip(*crops))
        shares[torch.arange(len(shares)) % CROP_FRAMES < REACH_FRAMES] = 0
        yield [of_notes.transpose(0, 1).contiguous(), shared, shares[REACH_FRAMES:].float()]


def loss(weights: Weights, of_notes: torch.Tensor, shared: torch.Tensor, shares: torch.Tensor) -> torch.Tensor:
    with torch.autocast("cpu"):
        said = scores(weights, of_notes, shared)
    return -(said.float().log_softmax(dim=1) * shares).sum() / shares.sum()


def save(weights: Weights) -> None:
    arrays = [(torch.stack(each) if isinstance(each, list) else each).detach().half().numpy() for each in weights]
    np.savez_compressed(buffer := io.BytesIO(), format=chanter_model.FORMAT, **dict(zip(Weights._fields, arrays)))
    files.write_bytes(chanter_model.path(), buffer.getvalue())


def train(weights: Weights, steps: int) -> None:
    matrices = [weights.of_notes, weights.shared, *weights.over_time, *weights.from_rivals]
    others = [weights.degrees, *weights.between_notes, *weights.biases, weights.to_note, weights.to_silence]
    optimisers = (
        torch.optim.Muon(matrices, LEARNING_RATE, WEIGHT_DECAY, adjust_lr_fn="match_rms_adamw"),
        torch.optim.AdamW(others, LEARNING_RATE, weight_decay=WEIGHT_DECAY, fused=True),
    )
    losses = []
    for step, batch in zip(range(1, steps + 1), batches()):
        (error := loss(weights, *batch)).backward()
        torch.nn.utils.clip_grad_norm_(matrices + others, 1.0)
        for optimiser in optimisers:
            optimiser.param_groups[0]["lr"] = LEARNING_RATE * min(step / 50, 1, 1.5 * (1 - step / steps))
            optimiser.step()
            optimiser.zero_grad()
        losses.append(error.item())
        if step % 500 == 0:
            print(f"step {step}: cross-entropy {np.mean(losses[-500:]):.4f}", flush=True)


def main() -> None:
    torch.manual_seed(0)
    of_notes, shared, _ = example(0)
    weights = first_weights(of_notes.shape[-1], shared.shape[-1])
    train(weights, STEPS)
    save(weights)


if __name__ == "__main__":
    main()

"""The arrays of a shipped note network, which are kept at half precision."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from livecoach.audio.melody.note_network import NoteModel

FORMAT = 2
_WEIGHTS = ("entry", "entry_bias", "layers", "layer_biases", "output", "output_bias", "stay")


def to_arrays(model: NoteModel) -> dict[str, Any]:
    weights = {name: getattr(model, name).astype(np.float16) for name in _WEIGHTS}
    return {"format": FORMAT, "steps": model.steps, "ahead_frames": model.ahead_frames, **weights}


def from_arrays(arrays: Mapping[str, np.ndarray]) -> NoteModel:
    weights = {name: arrays[name].astype(np.float32, order="C") for name in _WEIGHTS}
    return NoteModel(steps=tuple(arrays["steps"].tolist()), ahead_frames=int(arrays["ahead_frames"]), **weights)

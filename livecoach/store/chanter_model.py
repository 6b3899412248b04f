"""The chanter network's shipped weights: an array for each field of `Weights`, at half precision."""

from functools import cache
from pathlib import Path

import numpy as np

from livecoach.audio.chanter.network import Weights
from livecoach.files import shipped

FORMAT = 1


def path() -> Path:
    return shipped("profiles") / "models" / "chanter.npz"


@cache
def chanter_weights() -> Weights:
    with np.load(path()) as stored:
        return Weights(*(stored[name].astype(np.float32) for name in Weights._fields))

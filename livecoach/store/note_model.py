"""The note networks that ship: one for a single line, and one for several at once."""

from functools import cache

import numpy as np

from livecoach.audio.melody.note_network import NoteModel
from livecoach.files import shipped
from livecoach.store.schemas import note_model


@cache
def _load(name: str) -> NoteModel:
    with np.load(shipped("profiles") / "models" / f"{name}.npz") as stored:
        return note_model.from_arrays(stored)


def melody_model() -> NoteModel:
    return _load("melody")


def ensemble_model() -> NoteModel:
    return _load("ensemble")

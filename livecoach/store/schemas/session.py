"""The entries of a session that are not raw MIDI. `store/rows.py` describes the session's own row."""

import struct
from dataclasses import replace
from typing import Literal

from msgspec import UNSET, Struct, UnsetType

from livecoach.engine.config import EngineConfig
from livecoach.models.priors import Priors
from livecoach.models.profile import Profile
from livecoach.music.instruments import INSTRUMENTS
from livecoach.music.note import Note
from livecoach.music.tune import Tune
from livecoach.store.schemas.common import Number, StoredInstrument, StoredPlacement, StoredStrictness
from livecoach.store.schemas.passage import StoredPassage

MIDI_KIND, NOTE_KIND, CONFIG_KIND = "midi", "note", "setup"
"""What an entry's `kind` column may hold."""

_PACKED_NOTE = struct.Struct("<ddBBd")
"""A note heard in sound: its onset, duration, MIDI number, velocity and certainty."""


class StoredConfig(Struct):
    """The choices in force. The profile, priors and tune are hashes of rows in the `documents` table."""

    profile: str
    priors: str | None = None
    """The priors are None for those that ship, so that a later release may use better ones."""
    instrument: StoredInstrument = "pipes"
    model: Literal["sequence", "window"] = "sequence"
    strictness: StoredStrictness = "normal"
    placement: StoredPlacement = "taught"
    low_a: int | None = None
    tune: str | None = None
    loop: bool = False
    bpm: Number | None = None
    grid_s: Number | None = None
    timed: bool = True
    ensemble: list[str] | UnsetType = UNSET
    """Who played together, beginning with the one coached. The others' notes are among the messages."""
    passage: StoredPassage | UnsetType = UNSET
    """What the tune was cut from or made for, unless it is a whole one."""


def pack_note(note: Note) -> bytes:
    return _PACKED_NOTE.pack(note.onset_s, note.duration_s, note.midi, note.velocity, note.certainty)


def unpack_note(data: bytes) -> Note:
    onset_s, duration_s, midi, velocity, certainty = _PACKED_NOTE.unpack(data)
    return Note(onset_s=onset_s, duration_s=duration_s, midi=midi, velocity=velocity, certainty=certainty)


def config_to_stored(config: EngineConfig, *, profile: str, priors: str | None, tune: str | None) -> StoredConfig:
    return StoredConfig(
        profile=profile,
        priors=priors,
        instrument=config.instrument.name,
        model=config.model,
        strictness=config.strictness,
        placement=config.placement,
        low_a=config.low_a,
        tune=tune,
        loop=config.loop,
        bpm=config.bpm,
        grid_s=config.grid_s,
        timed=config.timed,
        ensemble=list(config.instrument.players) or UNSET,
        passage=StoredPassage.of(config.tune.made_from) if config.tune and config.tune.made_from else UNSET,
    )


def config_from_stored(stored: StoredConfig, *, profile: Profile, priors: Priors, tune: Tune | None) -> EngineConfig:
    return EngineConfig(
        profile=profile,
        priors=priors,
        instrument=replace(INSTRUMENTS[stored.instrument], players=tuple(stored.ensemble or ())),
        model=stored.model,
        strictness=stored.strictness,
        placement=stored.placement,
        low_a=stored.low_a,
        tune=replace(tune, made_from=stored.passage.value) if tune and stored.passage else tune,
        loop=stored.loop,
        bpm=stored.bpm,
        grid_s=stored.grid_s,
        timed=stored.timed,
    )

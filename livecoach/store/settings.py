"""The choices made in the app, remembered for next time."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from msgspec import UNSET

from livecoach.store.home import home, read_document, write_document
from livecoach.store.schemas.settings import FORMAT, StoredSettings, check

if TYPE_CHECKING:  # settings are read without loading numpy or the engine
    from livecoach.engine.config import Strictness
    from livecoach.music.embellishments import Placement
    from livecoach.music.instruments import InstrumentName, PipeSound

DEFAULT_PLAYER = "me"


@dataclass
class Settings:
    player: str = DEFAULT_PLAYER
    profiles: dict[str, str] = field(default_factory=dict)
    """For each player, the profile they use. A player who is not here has not yet played the scale."""
    instrument: InstrumentName = "pipes"
    port: str = ""
    mic: str = ""
    """The microphone's name, if one was chosen in place of a MIDI port."""
    output: str = ""
    thru: bool = False
    strictness: Strictness = "normal"
    placement: Placement = "taught"
    tune: str = ""
    bpm: int = 60
    latency_ms: int = 0
    theme: str = "textual-dark"
    pipe_sound: PipeSound = "chanter"
    hearing_asked: bool = False
    """Whether the player has said if they can hear their instrument."""


def _to_stored(settings: Settings) -> StoredSettings:
    return StoredSettings(
        format=FORMAT,
        player=settings.player,
        profiles=settings.profiles,
        instrument=settings.instrument,
        port=settings.port,
        mic=settings.mic,
        output=settings.output,
        thru=settings.thru,
        strictness=settings.strictness,
        placement=settings.placement,
        tune=settings.tune,
        bpm=settings.bpm,
        latency_ms=settings.latency_ms,
        theme=settings.theme,
        pipe_sound=UNSET if settings.pipe_sound == Settings.pipe_sound else settings.pipe_sound,
        hearing_asked=settings.hearing_asked or UNSET,
    )


def from_stored(stored: StoredSettings) -> Settings:
    check(stored)
    return Settings(
        player=stored.player,
        profiles=stored.profiles,
        instrument=stored.instrument,
        port=stored.port,
        mic=stored.mic,
        output=stored.output,
        thru=stored.thru,
        strictness=stored.strictness,
        placement=stored.placement,
        tune=stored.tune,
        bpm=stored.bpm,
        latency_ms=stored.latency_ms,
        theme=stored.theme,
        pipe_sound=Settings.pipe_sound if stored.pipe_sound is UNSET else stored.pipe_sound,
        hearing_asked=stored.hearing_asked is True,
    )


def load() -> Settings:
    path = home() / "settings.json"
    try:
        present = path.exists()
    except OSError:
        present = False
    return read_document(path, FORMAT, StoredSettings, from_stored) if present else Settings()


def save(settings: Settings) -> None:
    write_document(home() / "settings.json", _to_stored(settings))

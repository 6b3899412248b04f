"""The choices that the engine runs under."""

from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

from livecoach.models.priors import Priors
from livecoach.models.profile import Profile
from livecoach.music.chanter import WRITTEN_LOW_A
from livecoach.music.embellishments import Placement
from livecoach.music.instruments import PIPES, Instrument
from livecoach.music.tune import Tune

Model = Literal["sequence", "window"]
Strictness = Literal["gentle", "normal", "strict"]


@dataclass(frozen=True)
class EngineConfig:
    profile: Profile
    priors: Priors
    instrument: Instrument = PIPES
    model: Model = "sequence"
    strictness: Strictness = "normal"
    """Only diagnosis reads the strictness."""
    placement: Placement = "taught"
    low_a: int | None = None
    tune: Tune | None = None
    loop: bool = False
    """Whether the tune is played round and round."""
    bpm: float | None = None
    grid_s: float | None = None
    """When a metronome's first beat was heard."""
    timed: bool = True
    """Whether tempo is measured. It is not while notes are being learned, when tempo is beside the point."""

    @property
    def set_low_a(self) -> int | None:
        """The Low A that was asked for, or else the profile's. With neither, the engine finds it from the notes."""
        return self.low_a or self.profile.low_a

    def for_sound(self) -> "EngineConfig":
        """Adapt the choices to a microphone, whose notes arrive at written pitch whatever the chanter's own."""
        return replace(self, low_a=WRITTEN_LOW_A)

    def measures_like(self, other: "EngineConfig") -> bool:
        """Whether the two configurations differ in nothing that the engine reads."""
        return replace(self, strictness=other.strictness) == other

    def reads_like(self, other: "EngineConfig") -> bool:
        """Whether either configuration can take over from the other in the middle of a phrase."""
        return replace(self, bpm=other.bpm, grid_s=other.grid_s).measures_like(other)


class ConfigChange(NamedTuple):
    """The configuration from this moment on."""

    time_s: float
    config: EngineConfig

"""Turn the names given by flags and settings into the engine's configuration."""

import warnings
from dataclasses import dataclass, replace
from pathlib import Path

from livecoach.engine.config import EngineConfig, Model, Strictness
from livecoach.errors import CoachError, CoachWarning
from livecoach.library.ensemble import are_the_players, in_ensemble
from livecoach.models.profile import Profile
from livecoach.music.embellishments import Placement
from livecoach.music.instruments import INSTRUMENTS, Instrument, InstrumentName
from livecoach.music.tune import Tune
from livecoach.store import profiles, settings
from livecoach.store.settings import Settings

_NOT_REPLACED = ("instrument", "voice", "ensemble")


@dataclass(frozen=True)
class Options:
    """The options that were asked for. An option of None is left to the settings, or to the default."""

    instrument: InstrumentName | None = None
    profile: str | None = None
    low_a: int | None = None
    tune: str | None = None
    bpm: float | None = None
    model: Model | None = None
    strictness: Strictness | None = None
    placement: Placement | None = None
    priors: Path | None = None
    voice: str | None = None
    """The voice of the tune that is to be followed."""
    ensemble: str | None = None
    """The names of those who play together, with commas between."""

    def config(self, remembered: Settings | None = None) -> EngineConfig:
        usual = remembered or Settings()
        profile = profiles.load(self.profile) if self.profile else None
        instrument = INSTRUMENTS[self.instrument or (profile.instrument if profile else usual.instrument)]
        if self.ensemble is not None:
            instrument = in_ensemble(INSTRUMENTS[self.instrument or "melody"], self.ensemble)
        if self.voice is not None and not self.tune:
            raise CoachError("--voice chooses a voice of a tune. Name the tune too, with --tune.")
        tune = find_tune(self.tune, self.voice) if self.tune else None
        if tune and not instrument.can_play(tune):
            raise CoachError(
                f"{tune.title} has notes that a chanter cannot play. Add --instrument keyboard, or --instrument melody."
            )
        priors = profiles.with_shipped(profiles.load_priors(self.priors)) if self.priors else profiles.shipped_priors()
        return EngineConfig(
            profile=profile or _usual_profile(usual, instrument),
            priors=priors,
            instrument=instrument,
            model=self.model or "sequence",
            strictness=self.strictness or usual.strictness,
            placement=self.placement or usual.placement,
            low_a=self.low_a,
            tune=tune,
            bpm=self.bpm,
        )

    def over(self, logged: EngineConfig) -> EngineConfig:
        """A logged session's configuration, changed only in what was asked for."""
        if self.ensemble is not None and not are_the_players(logged.instrument, self.ensemble):
            raise CoachError("A session keeps the players that it was heard with. Give --ensemble a sound recording.")
        asked = replace(self, instrument=self.instrument or logged.instrument.name, ensemble=None).config()
        if asked.instrument.name != logged.instrument.name:
            return asked
        given = [name for name, value in vars(self).items() if value is not None and name not in _NOT_REPLACED]
        return replace(logged, **{name: getattr(asked, name) for name in given})


def _usual_profile(usual: Settings, instrument: Instrument) -> Profile:
    try:
        name = usual.profiles.get(usual.player)
        if name and (profile := profiles.load(name)).instrument == instrument.name:
            return profile
    except CoachError as error:
        warnings.warn(f"Using the default profile. {error}", CoachWarning, stacklevel=1)
    return profiles.load(instrument.default_profile)


def find_tune(text: str, voice: str | None = None) -> Tune:
    from livecoach.library.tunes import TuneLibrary  # the score readers are slow to load

    tunes, complaints = TuneLibrary().find(text, voice)
    if len(tunes) > 1:
        complaints.append(
            f"{text} holds {len(tunes)} tunes, and the first is used. Add it to the library to choose by title."
        )
    for complaint in complaints:
        warnings.warn(complaint, CoachWarning, stacklevel=1)
    return tunes[0]


def remembered() -> Settings:
    """Return the settings, or the defaults with a warning. Broken settings must not keep a player from practising."""
    try:
        return settings.load()
    except CoachError as error:
        warnings.warn(f"Using the default settings. {error}", CoachWarning, stacklevel=1)
        return Settings()

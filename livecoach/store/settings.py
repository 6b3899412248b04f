"""The choices made in the app, remembered for next time."""

from dataclasses import asdict, dataclass, field, fields
from typing import Any, get_args

from livecoach.coach.setup import Strictness
from livecoach.models.profile import InstrumentName
from livecoach.music.embellishments import Placement
from livecoach.store.home import home, read_document, write_document

FORMAT = 1
DEFAULT_PLAYER = "me"


@dataclass
class Settings:
    player: str = DEFAULT_PLAYER
    profiles: dict[str, str] = field(default_factory=dict)
    """For each player, the profile they use. A player who is not here has not yet played the scale."""
    instrument: InstrumentName = "pipes"
    port: str = ""
    mic: str = ""
    """Set when a microphone was chosen in place of a MIDI port."""
    output: str = ""
    thru: bool = False
    strictness: Strictness = "normal"
    placement: Placement = "taught"
    tune: str = ""
    bpm: int = 60
    latency_ms: int = 0
    theme: str = "textual-dark"


def _build(data: dict[str, Any]) -> Settings:
    settings = Settings()
    for each in fields(Settings):
        value = data.get(each.name, default := getattr(settings, each.name))
        value = round(value) if isinstance(value, float) and value.is_integer() else value
        choices = get_args(each.type) if isinstance(default, str) else ()
        if type(value) is not type(default) or (choices and value not in choices):
            raise ValueError(f"{each.name} cannot be {value!r}")
        setattr(settings, each.name, value)
    if not (20 <= settings.bpm <= 300 and 0 <= settings.latency_ms <= 1000):
        raise ValueError("bpm must be 20 to 300, and latency_ms 0 to 1000")
    if not settings.player.strip() or not settings.player.isprintable():
        raise ValueError("player must be a name")
    if not all(isinstance(name, str) for name in settings.profiles.values()):
        raise ValueError("profiles must hold names")
    return settings


def load() -> Settings:
    path = home() / "settings.json"
    try:
        present = path.exists()
    except OSError:
        present = False
    return read_document(path, FORMAT, _build) if present else Settings()


def save(settings: Settings) -> None:
    write_document(home() / "settings.json", {"format": FORMAT} | asdict(settings))

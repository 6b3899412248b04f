"""`settings.json`."""

from typing import Literal

from msgspec import UNSET, Struct, UnsetType

from livecoach.store.schemas.common import StoredInstrument, StoredPlacement, StoredStrictness

FORMAT = 1
_SLOWEST_BPM, _FASTEST_BPM = 20, 300
_LONGEST_LATENCY_MS = 1000


class StoredSettings(Struct, kw_only=True):
    format: int
    player: str = "me"
    profiles: dict[str, str] = {}
    instrument: StoredInstrument = "pipes"
    port: str = ""
    mic: str = ""
    output: str = ""
    thru: bool = False
    strictness: StoredStrictness = "normal"
    placement: StoredPlacement = "taught"
    tune: str = ""
    bpm: int = 60
    latency_ms: int = 0
    theme: str = "textual-dark"
    pipe_sound: Literal["chanter", "pipes"] | UnsetType = UNSET
    hearing_asked: bool | UnsetType = UNSET
    """`pipe_sound` and `hearing_asked` are written only once chosen. A release that does not know them skips them."""


def check(stored: StoredSettings) -> None:
    if not (_SLOWEST_BPM <= stored.bpm <= _FASTEST_BPM and 0 <= stored.latency_ms <= _LONGEST_LATENCY_MS):
        raise ValueError(f"bpm must be {_SLOWEST_BPM} to {_FASTEST_BPM}, and latency_ms 0 to {_LONGEST_LATENCY_MS}")
    if not stored.player.strip() or not stored.player.isprintable():
        raise ValueError("player must be a name")

"""Windows' direct way to a sound card. PortAudio's default there is MME, which adds 90 ms and suppresses noise."""

import ctypes
import sys
from typing import Any

_NAME = "Windows WASAPI"
_RAW = 1
"""PortAudio's eStreamOptionRaw."""


def host(library: Any) -> dict[str, Any] | None:
    """Return PortAudio's record of WASAPI, with its devices and their defaults. Other systems have none."""
    return next((api for api in library.query_hostapis() if api["name"] == _NAME), None)


def settings(library: Any, raw: bool = False) -> Any:
    """Return stream settings that let Windows convert the rate.

    `raw` turns off Windows' effects, which take a held note for noise.
    """
    if sys.platform == "win32":  # WASAPI refuses a thread that has not joined COM
        ctypes.windll.ole32.CoInitialize(None)
    chosen = library.WasapiSettings(auto_convert=True)
    if raw:  # sounddevice declares this field, and has no argument for it
        chosen._streaminfo.streamOption = _RAW
    return chosen

"""The types that describe sound without loading numpy, and the sound library, which is loaded on first use."""

import importlib
from typing import TYPE_CHECKING, Any, NamedTuple

from livecoach.errors import DeviceError
from livecoach.music.chanter import WRITTEN_LOW_A
from livecoach.music.instruments import PIANO_PROGRAM, PipeSound
from livecoach.music.note import PROGRAM_CHANGE, Message

if TYPE_CHECKING:
    import numpy as np

RATE = 44_100
"""The sample rate of the sound that we make."""
LIVE = 0
"""The track that carries the player's own notes. Every other track keeps to a schedule."""


class Recorded(list[Message]):
    """A passage that comes with its own sound, at RATE. Speakers play the sound; a MIDI output plays the notes."""

    def __init__(self, messages: list[Message], samples: "np.ndarray") -> None:
        super().__init__(messages)
        self.samples = samples


class Voicing(NamedTuple):
    """What a track's notes sound like."""

    program: int = PIANO_PROGRAM
    pipe_sound: PipeSound = "chanter"
    low_a: int = WRITTEN_LOW_A
    clicks: bool = True
    """Whether notes on the drum channel are the metronome's. A player's instrument may send on any channel."""

    def after(self, message: Message) -> "Voicing":
        """Return the voicing in force after a message. A passage names its instrument with a program change."""
        return self._replace(program=message.data[1]) if message.kind == PROGRAM_CHANGE else self


class Cue(NamedTuple):
    """An order for one track: a MIDI message, a voicing, some samples, or None to end the track."""

    track: int
    time_s: float
    """When the cue is due, by perf_counter, which every process reads alike."""
    content: "bytes | Voicing | np.ndarray | None"


def sounddevice() -> Any:
    try:
        return importlib.import_module("sounddevice")
    except ImportError:
        raise DeviceError('Sound needs the audio extra. In the livecoach folder, run: pip install ".[audio]"') from None
    except OSError:
        raise DeviceError("Sound needs PortAudio. Install it (on Debian: apt install libportaudio2).") from None
    except Exception as error:  # PortAudio starts on import, so its own error cannot be named here
        raise DeviceError(f"The sound system will not start: {error}. Check the sound settings.") from None

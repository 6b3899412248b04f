"""The player's own sound, addressed by the times of the notes that were heard in it."""

from pathlib import Path
from typing import NamedTuple

import numpy as np

from livecoach.formats.sound import clips
from livecoach.music.log_marks import SoundMark, read_mark
from livecoach.music.note import Message
from livecoach.review.recordings import Recording

LONGEST_FILLED_S = 5.0
"""A gap in a microphone's sound is filled with up to this much silence, in both the kept file and the sound heard."""
_FADE_S = 0.01
"""A passage fades for this long at each end, so that it does not click. Chosen."""
_PEAK, _MOST_GAIN = 0.7, 10.0
"""A passage is brought to this share of full scale, unless it is all but silent. Chosen."""


class OwnSound(NamedTuple):
    path: Path
    gaps_s: tuple[tuple[float, float], ...] = ()
    """When the microphone's sound was lost, and when it came back."""

    @classmethod
    def of(cls, recording: Recording) -> "OwnSound | None":
        if not recording.sound_file:
            return None
        messages = (each for each in recording.entries if isinstance(each, Message))
        edges_s = [each.time_s for each in messages if read_mark(each) is SoundMark.LOST]
        return cls(recording.sound_file, tuple(zip(edges_s[::2], edges_s[1::2])))

    def passage(self, start_s: float, end_s: float, rate: int, speed: float = 1.0) -> np.ndarray:
        """Return the sound between two times. It keeps its pitch, whatever the speed."""
        unkept_s = sum(max(0.0, back - lost - LONGEST_FILLED_S) for lost, back in self.gaps_s if back <= end_s)
        samples = clips.cut(self.path, start_s - unkept_s, end_s - unkept_s, rate, speed)
        from_an_end = np.minimum(np.arange(len(samples)), np.arange(len(samples))[::-1])
        gain = _PEAK / max(_PEAK / _MOST_GAIN, float(np.abs(samples).max(initial=0)))
        faded: np.ndarray = samples * gain * np.minimum(1, from_an_end / (_FADE_S * rate))
        return faded.astype(np.float32)

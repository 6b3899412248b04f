"""The pitch of each of a chanter's notes, followed as it drifts."""

import numpy as np

from livecoach.audio.chanter import tuning_parameters as tuned
from livecoach.audio.chanter.held_notes import OCTAVE_CENTS, to_cents, to_hertz
from livecoach.audio.readings import TunerReading
from livecoach.music import chanter

JUST_CENTS = to_cents(chanter.RATIOS).tolist()


class Scale:
    def __init__(self, low_a: float) -> None:
        self.low_a = low_a
        """Low A's pitch, in cents above 1 Hz."""
        self._offsets = list(tuned.LEAN_CENTS)
        """The distance of each note from the just scale, in cents."""
        self._heard_frames = [0] * len(chanter.DEGREES)

    @classmethod
    def of(cls, pitches_hz: tuple[float, ...]) -> "Scale":
        """Make the scale of a chanter that was heard some other time."""
        cents = to_cents(pitches_hz)
        scale = cls(float(cents[chanter.LA]))
        scale._offsets = (cents - scale.low_a - JUST_CENTS).tolist()
        return scale

    @property
    def hertz(self) -> np.ndarray:
        return to_hertz(self.low_a + np.add(JUST_CENTS, self._offsets))

    def nearest(self, cents: float) -> tuple[int, float]:
        """The note that a pitch is likeliest to be, and by how many cents it is sharp."""
        errors = [cents - self.low_a - just - offset for just, offset in zip(JUST_CENTS, self._offsets)]
        degree = min(chanter.DEGREES, key=lambda each: abs(errors[each]) / self._leeway(each))
        return degree, errors[degree]

    def _leeway(self, degree: int) -> float:
        return tuned.HEARD_LEEWAY_CENTS if self._heard_frames[degree] else tuned.LEEWAY_CENTS[degree]

    def follow(self, cents: float, frames: int = 1) -> TunerReading | None:
        """Move the nearest note towards a pitch that lasted so many frames, if it is near enough."""
        degree, error = self.nearest(cents)
        if abs(error) > tuned.REACH_LEEWAYS * self._leeway(degree):
            return None
        reading = TunerReading(2 ** (self.low_a / OCTAVE_CENTS), degree, cents - self.low_a - JUST_CENTS[degree])
        self._heard_frames[degree] += frames
        if self._heard_frames[degree] > tuned.KNOWN_FRAMES:  # the whole chanter drifts together, as it warms
            self.low_a += frames * tuned.DRIFT_RATE * error
        self._offsets[degree] += frames * error / min(self._heard_frames[degree], tuned.MEMORY_FRAMES)
        moved, (least, most) = self._offsets[chanter.LA], tuned.OFFSET_RANGE_CENTS
        self.low_a += moved  # the scale is measured from Low A
        self._offsets = [max(least, min(most, offset - moved)) for offset in self._offsets]
        return reading

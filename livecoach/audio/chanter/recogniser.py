"""The sound of a chanter to notes.

Nothing is said until Low A is known; the sound since the chanter began is then gone over, so that no note is lost.
Each frame becomes features, the network turns those into the chance of each note, and the segmenter into notes. What
it decides teaches the features the room and the drones.
"""

import math
from collections import deque
from collections.abc import Iterator

import numpy as np

from livecoach.audio.chanter import parameters as tuned
from livecoach.audio.chanter.audibility import Audibility
from livecoach.audio.chanter.features import SILENT, ChanterFeatures
from livecoach.audio.chanter.network import ChanterNetwork, Weights
from livecoach.audio.chanter.scale import Scale
from livecoach.audio.chanter.segmenter import Segmenter
from livecoach.audio.chanter.survey import Survey
from livecoach.audio.chanter.tuning import Tuning
from livecoach.audio.frames import Decimator, LevelMeter, RecentRows
from livecoach.audio.readings import Heard, Pitches, TunerReading
from livecoach.music.log_marks import SoundMark
from livecoach.music.note import Message


def _chunk(rate: float) -> int:
    return tuned.CHUNK_FRAMES * round(rate * tuned.HOP_S)


class _Follower:
    """Hears the notes of one chanter, from the moment `start_s` on."""

    def __init__(self, rate: float, weights: Weights, scale: Scale, start_s: float, audibility: Audibility) -> None:
        self.scale, self._audibility = scale, audibility
        self._features, self._network = ChanterFeatures(rate, scale.hertz), ChanterNetwork(weights)
        self.segmenter = Segmenter(start_s, self._features.hop_s)
        self._levels, self._too_early = RecentRows(tuned.LEVEL_FRAMES), tuned.DELAY_FRAMES
        self._chunk = self._wanted = _chunk(rate)
        """The samples in a chunk, and those that this one still lacks."""
        self._usual_level = 0.0
        self._unlearned: list[tuple[np.ndarray, np.ndarray]] = []

    def survey_drones(self, samples: np.ndarray) -> None:
        self._usual_level = self._features.survey_drones(samples)

    def push(self, samples: np.ndarray, is_clipping: bool) -> Iterator[Heard]:
        while len(samples):
            piece, samples = samples[: self._wanted], samples[self._wanted :]
            yield from self._hear(piece)
            self._wanted -= len(piece)
            if not self._wanted:
                self._wanted = self._chunk
                yield from self._adapt(is_clipping)

    def finish(self) -> Iterator[Heard]:
        return self._audibility.prefaced(self.segmenter.finish())

    def _hear(self, samples: np.ndarray) -> Iterator[Heard]:
        if not (features := self._features.push(samples)):
            return
        self._levels.push(features.levels)
        chances = self._network.push(features.of_notes, features.shared)
        levels = self._levels.ago(tuned.LEVEL_FRAMES)
        faint = max(tuned.FAINT_SHARE * self._usual_level, tuned.OVER_DRONES_SHARE * self._features.drones_level)
        chances[levels < min(faint, tuned.MOST_FAINT_SHARE * self._usual_level)] = np.arange(SILENT + 1) == SILENT
        early, self._too_early = self._too_early, max(0, self._too_early - len(chances))
        self._unlearned.append((chances[early:], levels[early:]))
        yield from self._audibility.prefaced(self.segmenter.push(chances[early:]))

    def _adapt(self, is_clipping: bool) -> Iterator[Message]:
        chances, levels = (np.concatenate(column) for column in zip(*self._unlearned))
        self._unlearned, states = [], chances.argmax(axis=1)
        self._features.learn(states.tolist())
        self._features.tune(self.scale.hertz)
        if (states == SILENT).any():
            self._usual_level *= tuned.LEVEL_KEPT_SHARE
        else:
            rate = tuned.LEVEL_RATE if self._usual_level else 1
            self._usual_level += rate * (float(levels.mean()) - self._usual_level)
        yield from self._audibility.judge(chances, self.segmenter.decided_until_s, self._features.room, is_clipping)
        self.segmenter.doubt = self._audibility.doubt


class ChanterRecogniser:
    """Hears a chanter's notes.

    For a recording, give it a `survey` of the whole. Live, give it any chanters that are `known` from before.
    """

    def __init__(
        self, rate: int, weights: Weights, known: tuple[Pitches, ...] = (), survey: Survey | None = None
    ) -> None:
        self._decimator, self._weights = Decimator(rate), weights
        self._rate = self._decimator.rate
        self._is_live = survey is None
        self._part = _chunk(self._rate) // (tuned.PARTS_OF_A_CHUNK if self._is_live else 1)
        """The samples between looks at the tuning. A recording is heard only in whole parts, which is quicker."""
        self._tuning = survey or Tuning(self._rate, known)
        self._meter, self._audibility = LevelMeter(rate), Audibility(self._is_live)
        self._follower: _Follower | None = None
        self._backlog: deque[np.ndarray] = deque(maxlen=round(tuned.BACKLOG_S * self._rate / self._part))
        self._filling: list[np.ndarray] = []
        self._samples = 0
        self._said_until_s = 0.0
        self._is_guessing = False

    @property
    def reading(self) -> TunerReading | None:
        return self._tuning.reading

    @property
    def pitches(self) -> Pitches | None:
        """The pitches of the chanter that is being heard, once there is no doubt of them."""
        scale = self._tuning.scale
        return tuple(scale.hertz.tolist()) if scale and self._tuning.is_sure else None

    @property
    def certain_until_s(self) -> float:
        if self._follower:
            return self._follower.segmenter.certain_until_s
        return max(self._said_until_s, self._samples / self._rate - tuned.BACKLOG_S - tuned.BACKLOG_MARGIN_S)

    @property
    def _is_clipping(self) -> bool:
        return self._meter.level.warning == "too loud"

    def push(self, samples: np.ndarray) -> list[Heard]:
        self._meter.push(samples)
        return list(self._take(self._decimator.push(samples)))

    def finish(self) -> list[Heard]:
        self._tuning.finish()
        silence = np.zeros(self._part + round(tuned.FLUSH_S * self._rate), np.float32)
        heard = [*self._take(silence), *(self._follower.finish() if self._follower else ())]
        return [*heard, *self._audibility.finish()]

    def _take(self, samples: np.ndarray) -> Iterator[Heard]:
        while len(samples):
            room = self._part - self._samples % self._part
            piece, samples = samples[:room], samples[room:]
            self._samples += len(piece)
            self._filling.append(piece)
            if self._follower and self._is_live:
                yield from self._follower.push(piece, self._is_clipping)
            if len(piece) == room:
                yield from self._end_part()

    def _end_part(self) -> Iterator[Heard]:
        self._backlog.append(part := np.concatenate(self._filling))
        self._filling = []
        self._tuning.push(part)
        if self._follower and self._follower.scale is not self._tuning.scale:
            if not self._is_live:  # the old chanter has what there is of this part before the new one begins
                left = math.ceil(self._tuning.since_s * self._rate) - (self._samples - len(part))
                yield from self._follower.push(part[: max(0, left)], self._is_clipping)
            yield from self._let_go(self._follower)
        if self._follower and not self._is_live:
            yield from self._follower.push(part, self._is_clipping)
        elif self._tuning.scale and not self._follower:
            yield from self._take_up(self._tuning.scale)
        is_guessing = bool(self._follower and not self._tuning.is_sure)
        if is_guessing != self._is_guessing:
            self._is_guessing = is_guessing
            yield (SoundMark.GUESSING if is_guessing else SoundMark.SURE).at(self._samples / self._rate)

    def _let_go(self, follower: _Follower) -> Iterator[Heard]:
        """Stop following a chanter. Its notes stand, but those since it was first doubted are marked as misheard."""
        self._follower, self._said_until_s = None, follower.segmenter.decided_until_s
        if self._tuning.doubted_since_s < self._said_until_s:
            yield SoundMark.MISHEARD.at(self._tuning.doubted_since_s)
            yield SoundMark.MISHEARD.at(self._said_until_s)
        yield from follower.finish()

    def _take_up(self, scale: Scale) -> Iterator[Heard]:
        """Go over the sound since this chanter began, as far as nothing has been said of it."""
        start_s = max(self._said_until_s, self._tuning.since_s - tuned.LEAD_IN_S)
        sound = np.concatenate(self._backlog)
        sound = sound[max(0, len(sound) - self._samples + math.ceil(start_s * self._rate)) :]
        start_s = (self._samples - len(sound)) / self._rate
        self._follower = _Follower(self._rate, self._weights, scale, start_s, self._audibility)
        played_s = min(tuned.DRONE_SURVEY_S, self._samples / self._rate - self._tuning.since_s)
        if self._tuning.is_sure:  # then there have been several notes
            self._follower.survey_drones(np.concatenate(self._backlog)[-round(played_s * self._rate) :])
        yield from self._follower.push(sound, self._is_clipping)

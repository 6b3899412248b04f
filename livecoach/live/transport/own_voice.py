"""Sound the player's own notes on the speakers, for an instrument that makes no sound of its own."""

from collections.abc import Callable

from livecoach.devices.sound import LIVE, Cue, Voicing
from livecoach.devices.speakers.client import Speakers
from livecoach.engine.config import EngineConfig
from livecoach.engine.pipes.low_a import LowAFinder
from livecoach.midi.drones import LOWEST_CHANTER_MIDI
from livecoach.music.chanter import HG, KNOWN_LOW_AS, SEMITONES
from livecoach.music.note import MOST_DATA, Message

_OCTAVE = 12


class OwnVoice:
    """Sounds notes from the source's thread.

    That is ahead of the engine, so it finds Low A for itself in the same way.
    """

    def __init__(self, speakers: Speakers, config: Callable[[], EngineConfig]) -> None:
        self._speakers, self._config = speakers, config
        self._finder = LowAFinder(config().priors)
        self._lowest = MOST_DATA
        self._voicing: Voicing | None = None
        self._speakers.cue(*self._revoiced(0.0))

    def sound(self, messages: list[Message]) -> None:
        """Sound messages that are timed by perf_counter. Once Low A is sure, they go out before it is checked again."""
        is_urgent = not self._finder.sure
        if is_urgent:
            self._learn(messages)
        cues = [Cue(LIVE, message.time_s, message.data) for message in messages]
        self._speakers.cue(*self._revoiced(messages[0].time_s), *cues)
        if not is_urgent:
            self._learn(messages)

    def _learn(self, messages: list[Message]) -> None:
        if self._config().instrument.scale and not self._known_low_a:
            for midi in (message.data[1] for message in messages if message.starts_note):
                if midi >= LOWEST_CHANTER_MIDI:
                    self._finder.hear(midi)
                    self._lowest = min(self._lowest, midi)

    def close(self) -> None:
        self._speakers.cue(Cue(LIVE, 0.0, None))

    @property
    def _known_low_a(self) -> int | None:
        config = self._config()
        return config.low_a or config.profile.low_a

    @property
    def _likely_low_a(self) -> int:
        """The best guess at Low A, or the octave above if the notes fit both.

        A WARBL's Low G and Low A are a Blair's High G and High A, and it is the WARBL that needs a voice.
        """
        low_a = self._finder.low_a
        may_be_higher = low_a + _OCTAVE in KNOWN_LOW_AS and self._lowest >= low_a + SEMITONES[HG]
        return low_a + _OCTAVE if may_be_higher else low_a

    def _revoiced(self, time_s: float) -> list[Cue]:
        """Return a cue if the instrument, its sound or its Low A has changed."""
        low_a, before = self._known_low_a or self._likely_low_a, self._voicing
        self._voicing = Voicing(self._config().instrument.program, self._speakers.pipe_sound, low_a, clicks=False)
        return [] if self._voicing == before else [Cue(LIVE, time_s, self._voicing)]

"""The built-in voices, so that nothing needs a synthesiser: a practice chanter, pipes, a piano, a flute and a click."""

import math

import numpy as np

from livecoach.devices.sound import RATE, Voicing
from livecoach.devices.speakers import tones
from livecoach.devices.speakers.tones import FINGER_S, MOST_FRAMES, Blown, SynthTone, Tape
from livecoach.midi.controllers import Controllers, ends_all_notes
from livecoach.midi.drones import LOWEST_CHANTER_MIDI, ChannelNote
from livecoach.music import chanter
from livecoach.music.instruments import BAGPIPE_PROGRAM, FLUTE_PROGRAM, PipeSound
from livecoach.music.note import CONTROL_CHANGE, DRUMS, MOST_DATA, PITCH_BEND, STUCK_S, Message

LOW_A_HZ = 476.0
"""The pitch of the pipes' Low A. The practice chanter is an octave lower."""
TAIL_S = 1.0
"""Every voice is silent this long after its last note has ended."""

_JUST_SEMITONES = dict(zip(chanter.SEMITONES, (12 * math.log2(ratio) for ratio in chanter.RATIOS)))
_JUST_SEMITONES |= {3: 12 * math.log2(6 / 5), 8: 12 * math.log2(8 / 5)}
"""How far above Low A each fingering sounds. The last two are C natural and F natural."""
_DRONES = ((tones.TENOR_DRONE, 0.5, 1.0), (tones.TENOR_DRONE, 0.50008, 0.4), (tones.BASS_DRONE, 0.25, 1.0))
"""Each drone has a timbre, a share of Low A's frequency and a loudness. The tenors beat slowly. Chosen."""
_STRIKE_IN_S, _DRONES_WAIT_S, _CUT_OFF_S = 0.04, 0.7, 0.1
"""The drones start in the first of these times, outlast the chanter by the second, and stop in the third. Chosen."""
_TONGUE_S, _DAMPER_S, _HUSH_S = 0.008, 0.12, 0.02
_MOST_STRINGS = 32
_SOFT_PEDAL, _SOFTER = 67, 0.8
_KNEE = 0.7
"""Louder sound is squeezed, so that a big chord does not clip."""


def _just(semitones: float) -> float:
    """Tune a fingering as pipes are tuned. A bend passes smoothly between two."""
    below = math.floor(semitones)
    low, high = (_JUST_SEMITONES.get(each, each) for each in (below, below + 1))
    return low + (high - low) * (semitones - below)


class Synth:
    """Sounds one track. It has no clock: a message takes effect at the next sample."""

    def __init__(self, voicing: Voicing) -> None:
        self._voicing, self._controllers = voicing, Controllers()
        self._tones: list[SynthTone] = []
        self._keys: set[ChannelNote] = set()
        """The keys that are down, or the drones that a chanter is holding."""
        self._strings: dict[ChannelNote, SynthTone] = {}
        """The strings whose dampers are off, the oldest first."""
        self._is_soft = False
        self._fingered: ChannelNote | None = None
        self._reed: Blown | None = None
        self._drones: list[Blown] = []
        self._tape: Tape | None = None
        self._still_s = 0.0
        """The time since a note began or ended."""

    @property
    def is_silent(self) -> bool:
        return not self._tones

    def voice(self, voicing: Voicing) -> None:
        """A new Low A counts from the next note. A new instrument ends the old one's notes."""
        if voicing._replace(low_a=self._voicing.low_a) != self._voicing:
            self.hush()
        self._voicing = voicing

    def hush(self) -> None:
        for tone in self._tones:
            tone.release(_HUSH_S)
        self._keys, self._strings, self._drones, self._fingered, self._tape = set(), {}, [], None, None

    def replay(self, samples: np.ndarray) -> None:
        if not self._tape:
            self._tape = Tape()
            self._tones.append(self._tape)
        self._tape.pieces.append(samples)

    def obey(self, message: Message) -> None:
        if not message.has_two_values:
            return
        self._controllers.push(message)
        if message.starts_note or message.ends_note:
            self._still_s = 0.0
        if message.channel == DRUMS and self._voicing.clicks:
            if message.starts_note:
                self._tones.append(tones.click(*message.data[1:]))
        elif self._voicing.program in (BAGPIPE_PROGRAM, FLUTE_PROGRAM):
            self._blow(message)
        else:
            self._strike(message)

    def add_to(self, out: np.ndarray) -> None:
        for start in range(0, len(out) if self._tones else 0, MOST_FRAMES):
            block = out[start : start + MOST_FRAMES]
            for tone in self._tones:
                tone.add_to(block)
            self._tones = [tone for tone in self._tones if not tone.is_over]
            self._still_s += len(block) / RATE
            if self._drones and not (self._fingered or self._keys) and self._still_s > _DRONES_WAIT_S:
                for drone in self._drones:
                    drone.release(_CUT_OFF_S)
                self._drones = []
            if self._fingered and self._still_s > STUCK_S:
                self.hush()

    # The piano

    def _strike(self, message: Message) -> None:
        _, number, value = message.data
        key = ChannelNote(message.channel, number)
        if message.starts_note:
            oldest = next(iter(self._strings)) if len(self._strings) >= _MOST_STRINGS else key
            if replaced := self._strings.pop(key if key in self._strings else oldest, None):
                replaced.release(_HUSH_S)
            self._strings[key] = tones.piano_string(number, value * (_SOFTER if self._is_soft else 1))
            self._tones.append(self._strings[key])
            self._keys.add(key)
        elif message.kind == CONTROL_CHANGE and number == _SOFT_PEDAL:
            self._is_soft = value > MOST_DATA / 2
        self._let_go(message)
        if not self._controllers.pedal_is_down:
            for damped in self._strings.keys() - self._keys:
                self._strings.pop(damped).release(_DAMPER_S)

    def _let_go(self, message: Message) -> None:
        if message.ends_note:
            self._keys.discard(ChannelNote(message.channel, message.data[1]))
        elif ends_all_notes(message):
            self._keys = {key for key in self._keys if key.channel != message.channel}

    # The winds, which sound one note at a time

    def _blow(self, message: Message) -> None:
        key, fingered = ChannelNote(message.channel, message.data[1]), self._fingered
        self._let_go(message)
        if message.starts_note:
            if self._is_a_drone(key):
                self._keys.add(key)
            else:
                self._fingered = key
                self._finger(key, afresh=True)
            if self._has_drones and not self._drones:
                self._strike_in()
        elif fingered and fingered.channel == message.channel:
            if message.kind == PITCH_BEND:
                self._finger(fingered, afresh=False)
            elif self._reed and (ends_all_notes(message) or (message.ends_note and key == fingered)):
                self._fingered = None
                self._reed.release(self._change_s)

    @property
    def _is_a_chanter(self) -> bool:
        return self._voicing.program == BAGPIPE_PROGRAM

    @property
    def _has_drones(self) -> bool:
        return self._is_a_chanter and self._voicing.pipe_sound == "pipes"

    @property
    def _change_s(self) -> float:
        return FINGER_S if self._is_a_chanter else _TONGUE_S

    def _is_a_drone(self, key: ChannelNote) -> bool:
        """An instrument's own drone must not cut off the tune."""
        above = self._fingered
        is_beneath = above is not None and above.channel != key.channel and above.midi > key.midi
        lowest = min(LOWEST_CHANTER_MIDI, self._voicing.low_a + chanter.SEMITONES[chanter.LG])
        return self._is_a_chanter and (key.midi < lowest or is_beneath)

    def _finger(self, key: ChannelNote, afresh: bool) -> None:
        """The new note takes up the old one's phase, as the air in a bore does."""
        bend, old = self._controllers.bend_semitones(key.channel), self._reed
        if self._is_a_chanter:
            timbre = tones.PIPE_CHANTER if self._has_drones else tones.PRACTICE_CHANTER
            low_a_hz = LOW_A_HZ if self._has_drones else LOW_A_HZ / 2
            place = chanter.semitones_above_low_a(key.midi, self._voicing.low_a) + bend
            hertz, nearest_hz = (low_a_hz * 2 ** (_just(each) / 12) for each in (place, round(place)))
        else:
            timbre = tones.FLUTE
            hertz, nearest_hz = (tones.tempered_hz(key.midi + each) for each in (bend, round(bend)))
        cycle = tones.wave(timbre, nearest_hz)
        if old and not afresh and old.cycle is cycle:
            old.hertz = hertz
            return
        if old:
            old.release(self._change_s)
        self._reed = Blown(cycle, hertz, self._change_s, old.phase if old else 0.0)
        self._tones.append(self._reed)

    def _strike_in(self) -> None:
        self._drones = [
            Blown(tones.wave(timbre, share * LOW_A_HZ) * loudness, share * LOW_A_HZ, _STRIKE_IN_S, phase=loudness / 3)
            for timbre, share, loudness in _DRONES
        ]
        self._tones += self._drones


def limit(samples: np.ndarray) -> None:
    if len(samples) and (sizes := np.abs(samples)).max() > _KNEE:
        squeezed = _KNEE + (1 - _KNEE) * np.tanh((sizes - _KNEE) / (1 - _KNEE))
        np.copysign(np.minimum(sizes, np.maximum(squeezed, _KNEE)), samples, out=samples)


def render_all(messages: list[Message], pipe_sound: PipeSound = "chanter") -> np.ndarray:
    voicing = Voicing(pipe_sound=pipe_sound)
    synth, samples, done = Synth(voicing), np.zeros(round((messages[-1].time_s + TAIL_S) * RATE), np.float32), 0
    for message in messages:
        due = max(done, round(message.time_s * RATE))
        synth.add_to(samples[done:due])
        synth.voice(voicing := voicing.after(message))
        synth.obey(message)
        done = due
    synth.add_to(samples[done:])
    for start in range(0, len(samples), RATE):
        limit(samples[start : start + RATE])
    return samples

"""The sound of an ensemble to the notes of its first player, and messages that record the others'."""

import math
from collections.abc import Iterator, Mapping

import numpy as np

from livecoach.audio.ensemble.pitches import Found
from livecoach.audio.ensemble.streams import Streams
from livecoach.audio.ensemble.tones import Tones
from livecoach.audio.melody.note_network import NoteModel, certainty
from livecoach.audio.readings import Heard
from livecoach.music.log_marks import OtherNote
from livecoach.music.note import Note, NoteStart
from livecoach.music.template import Template

LIVE_DELAY_S, FILE_DELAY_S = 2.0, 20.0
"""The delay from a note's onset until it is given, with its player.

Nobody waits on a file, so it hears more first. Chosen.
"""
STEP_S = 0.1
"""Sound is taken this much at a time, so that the size of the blocks pushed changes nothing. Chosen."""
FLUSH_S = 1.5
"""This much silence is added at the end to bring out the last notes. Chosen."""


class EnsembleRecogniser:
    reading = None

    def __init__(self, rate: int, model: NoteModel, players: Mapping[str, Template], delay_s: float) -> None:
        """The first of the `players` is the one coached."""
        self._rate, self._players, self._delay_s = rate, list(players.items()), delay_s
        self._tones, self._streams = Tones(rate, model), Streams(list(players.values()))
        self._step, self._samples, self._taken = round(rate * STEP_S), np.zeros(0, np.float32), 0
        self._sounding: list[tuple[Found, int]] = []
        """Notes that have been given a player, and whose ends are still to be told."""
        self.certain_until_s = 0.0

    def push(self, samples: np.ndarray) -> list[Heard]:
        heard: list[Heard] = []
        self._samples = np.concatenate((self._samples, samples))
        while len(self._samples) >= self._step:
            block, self._samples = self._samples[: self._step], self._samples[self._step :]
            self._taken += self._step
            for note, tone in self._tones.push(block):
                self._streams.push(note, tone)
            heard += self._decide(min(self._taken / self._rate - self._delay_s, self._tones.given_until_s))
        return heard

    def finish(self) -> list[Heard]:
        heard = self.push(np.zeros(round(self._rate * FLUSH_S), np.float32))
        return [*heard, *self._decide(self._tones.heard_until_s), *self._end(math.inf)]

    def _decide(self, until_s: float) -> Iterator[Heard]:
        while self._streams.undecided and self._streams.undecided[0].onset_s < until_s:
            note, player = self._streams.decide()
            if player is not None:
                yield from self._end(note.onset_s, None if self._players[player][1].chords else player)
                self._sounding.append((note, player))
                if player == 0:
                    yield NoteStart(note.onset_s, note.midi)
        yield from self._end(until_s)
        self.certain_until_s = max(self.certain_until_s, until_s)

    def _end(self, now_s: float, moving_on: int | None = None) -> Iterator[Heard]:
        """The notes that are over by now, and that of any player who is beginning another."""
        for note, player in [each for each in self._sounding if each[0].end_s <= now_s or each[1] == moving_on]:
            self._sounding.remove((note, player))
            duration_s = min(note.end_s, now_s, self._tones.heard_until_s) - note.onset_s
            if player == 0:
                yield Note(note.onset_s, duration_s, note.midi, certainty=certainty(note.evidence))
            else:
                name = self._players[player][0]
                yield OtherNote(note.onset_s, duration_s, note.midi, name, certainty(note.evidence)).message

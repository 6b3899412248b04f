"""The one route from messages or notes to findings, for live playing, analysis, review and the Python interface."""

import math
from collections.abc import Iterable, Iterator, Sequence
from typing import Protocol

from livecoach.diagnosis.feedback import Feedback
from livecoach.diagnosis.judge import Judge
from livecoach.diagnosis.other_tune import NameTune
from livecoach.diagnosis.trust.stage import Trust
from livecoach.engine.config import ConfigChange, EngineConfig
from livecoach.engine.core import Engine
from livecoach.events import Measurement, TuneChosen
from livecoach.midi.monophonic import MonophonicReader
from livecoach.midi.polyphonic import PolyphonicReader
from livecoach.music.log_marks import PRIVATE, Masked, OtherNote, SoundMark, read_mark
from livecoach.music.note import Message, Note, NoteEvent, NoteStart, time_of

Input = Message | Note | NoteStart | ConfigChange


class MessageReader(Protocol):
    @property
    def sounding(self) -> list[NoteStart]: ...

    @property
    def certain_until_s(self) -> float: ...

    def push(self, message: Message) -> list[NoteEvent]: ...

    def tick(self, now_s: float) -> list[NoteEvent]: ...

    def finish(self, now_s: float) -> list[NoteEvent]: ...


def _no_name(*_: object) -> None:
    return None


def _judge_for(config: EngineConfig, name_tune: NameTune) -> Judge:
    """Make the instrument's judge. Only the family that is being played is imported, for a quick start."""
    if config.instrument.family == "chanter":
        from livecoach.diagnosis.pipes.judge import PipeJudge

        return PipeJudge(config, name_tune)
    from livecoach.diagnosis.keyboard.judge import KeyboardJudge

    return KeyboardJudge(config, name_tune)


class Pipeline:
    def __init__(self, config: EngineConfig, name_tune: NameTune = _no_name) -> None:
        """`name_tune` is asked at most once for each tune chosen, if the playing turns out to be another."""
        self._reader: MessageReader = PolyphonicReader() if config.instrument.polyphonic else MonophonicReader()
        self._engine, self._judge = Engine(config), _judge_for(config, name_tune)
        self._trust = Trust(config)
        self._from_sound: list[NoteStart] = []
        self._floor_s = -math.inf
        """A message that is stamped earlier than this time is taken to have come at this time."""
        self.now_s = self.last_note_s = 0.0
        self.notes = 0

    @property
    def config(self) -> EngineConfig:
        return self._engine.config

    @property
    def sounding(self) -> list[NoteStart]:
        return self._reader.sounding + self._from_sound

    def row(self, midi: int) -> int:
        return self._engine.row(midi)

    def push(self, item: Input) -> list[Feedback]:
        if isinstance(item, Message):
            return self._read(item)
        if isinstance(item, ConfigChange):
            feedback = self._judged(self._engine.configure(item.config))
            self._judge.config = item.config
            self._trust.configure(item.config)
            return feedback
        self._floor_s = max(self._floor_s, time_of(item))
        self.now_s = max(self.now_s, self._floor_s)
        self._from_sound = [item] if isinstance(item, NoteStart) else []
        return self._coach([item])

    def _read(self, message: Message) -> list[Feedback]:
        time_s, data = message.time_s, message.data
        if data.startswith(PRIVATE) and (mark := read_mark(message)):
            return self._mark(time_s, mark)
        if time_s > self._floor_s:
            self._floor_s = time_s
        else:
            message = Message(self._floor_s, data)
        if self._floor_s > self.now_s:
            self.now_s = self._floor_s
        heard = self._reader.push(message)
        return self._coach(heard) if heard else []

    def _mark(self, time_s: float, mark: SoundMark | Masked | OtherNote) -> list[Feedback]:
        if mark is SoundMark.FALSE_START:
            self._from_sound = []
            return []
        return [mark] if isinstance(mark, OtherNote) else self._trust.mark(time_s, mark)

    def tick(self, now_s: float) -> list[Feedback]:
        feedback = self._coach(self._reader.tick(now_s))
        # A note held back as a possible drone has begun, so the time since then is not silence.
        return feedback + self._judged(self._engine.tick(min(now_s, self._reader.certain_until_s)))

    def finish(self) -> list[Feedback]:
        """Settle everything. More input may still follow, at any time."""
        end_s, self._floor_s = self._floor_s, -math.inf
        return self._coach(self._reader.finish(end_s)) + self._judged(self._engine.finish())

    def _judged(self, measured: Sequence[Measurement]) -> list[Feedback]:
        return self._trust.sift(self._judge.take(measured))

    def _coach(self, heard: list[NoteEvent]) -> list[Feedback]:
        feedback: list[Feedback] = []
        for each in heard:
            if isinstance(each, Note):
                self.notes, self.last_note_s = self.notes + 1, max(self.last_note_s, each.end_s)
            if measured := self._engine.push(each):
                feedback += self._judged(measured)
        return feedback


def run(items: Iterable[Input], config: EngineConfig, name_tune: NameTune = _no_name) -> Iterator[Feedback]:
    """Yield the feedback on a whole recording, never looking ahead, just as if it were played live."""
    pipeline = Pipeline(config, name_tune)
    yield TuneChosen(config.tune)
    for item in items:
        yield from pipeline.push(item)
    yield from pipeline.finish()

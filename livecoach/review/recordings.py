"""Recordings, whether files or logged sessions, as entries for the engine."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from livecoach import limits, pipeline
from livecoach.diagnosis.feedback import Feedback
from livecoach.engine.config import ConfigChange, EngineConfig
from livecoach.errors import FileError
from livecoach.files import printable, read_bytes, typed_path
from livecoach.formats.midi import file as midi
from livecoach.formats.sound.content import is_sound
from livecoach.library import naming
from livecoach.library.ensemble import NEEDS_SOUND
from livecoach.library.options import Options
from livecoach.music.note import Message, Note, to_messages
from livecoach.review.analysis import Analysis
from livecoach.store import feedback_copy, sessions, sounds
from livecoach.store.timeline import LogEntry


@dataclass
class Recording:
    name: str
    entries: list[LogEntry]
    warnings: list[str] = field(default_factory=list)
    about: str = ""
    session: sessions.Session | None = None
    sound_file: Path | None = None
    """The sound file that the notes were heard in, if it is still at hand."""
    lost_sound_file: Path | None = None
    """The path that the sound file had, if it has since been moved or changed."""

    @property
    def config(self) -> EngineConfig | None:
        """The configuration that a logged session began with."""
        return next((entry.config for entry in self.entries if isinstance(entry, ConfigChange)), None)

    @property
    def played(self) -> list[Message | Note]:
        return [entry for entry in self.entries if not isinstance(entry, ConfigChange)]

    @property
    def messages(self) -> list[Message]:
        """The playing as MIDI messages, without a long wait for the player to begin."""
        notes = to_messages([entry for entry in self.entries if isinstance(entry, Note)])
        sent = [entry for entry in self.entries if isinstance(entry, Message)]
        messages = sorted(notes + sent, key=lambda message: message.time_s)
        first_s = next((message.time_s for message in messages if message.starts_note), 0.0)
        waited_s = first_s - 1 if first_s > 10 else 0.0
        return [Message(max(0.0, time_s - waited_s), data) for time_s, data in messages]

    def suited(self, config: EngineConfig) -> EngineConfig:
        return config.for_sound() if any(isinstance(entry, Note) for entry in self.entries) else config

    def analyse(self, config: EngineConfig | None = None) -> Analysis:
        """Analyse the playing under `config` throughout, or else under the choices that were logged."""
        first = self.suited(config) if config else self.config
        assert first
        copied = feedback_copy.recall(self.session) if self.session and not config else None
        return Analysis(first.instrument, copied or self.replay(first, as_logged=not config))

    def replay(self, first: EngineConfig, as_logged: bool = False) -> Iterator[Feedback]:
        items = self.entries if as_logged else self.played
        return pipeline.run(items, first, naming.from_the_library(first.instrument))


def from_file(path: Path, config: EngineConfig) -> Recording:
    if is_sound(path):
        from livecoach.review.sound_files import hear_file

        notes, warnings = hear_file(path, config.instrument)
        return Recording(printable(path.stem), list(notes), [f"{path}: {each}" for each in warnings], sound_file=path)
    data = read_bytes(path, limits.MIDI_BYTES)
    if config.instrument.players:
        raise FileError(f"{path}: {NEEDS_SOUND}")
    try:
        file = midi.read(data)
    except FileError as error:
        raise FileError(f"{path}: {error}") from None
    messages = file.messages()
    warnings = list(file.warnings)
    if not any(message.starts_note for message in messages):
        warnings.append("it holds no notes")
    return Recording(printable(path.stem), list(messages), [f"{path}: {warning}" for warning in warnings])


def from_session(session: sessions.Session) -> Recording:
    name, about = session.name or f"Session {session.id}", f"{session.player}, {session.when}"
    recording = Recording(name, sessions.entries(session.id), about=about, session=session)
    if link := sounds.of_session(session.id, session.started):
        if link.is_at_hand:
            recording.sound_file = link.path
        else:
            recording.lost_sound_file = link.path
    return recording


def load(text: str, options: Options) -> tuple[Recording, EngineConfig | None]:
    """Load a session by its number or as `last`, or else a file. Its configuration is None if the logged one holds."""
    if (text == "last" or (text.isdecimal() and len(text) < 20)) and not Path(text).is_file():
        recording = from_session(sessions.find(None if text == "last" else int(text)))
        return recording, options.over(recording.config) if recording.config and options != Options() else None
    config = options.config()
    return from_file(typed_path(text), config), config

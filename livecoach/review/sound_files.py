"""The notes in a sound file."""

from collections.abc import Sequence
from pathlib import Path

from livecoach.audio.frames import LevelMeter
from livecoach.audio.readings import Heard
from livecoach.formats.sound import reader as audio
from livecoach.library.ensemble import hardly_heard
from livecoach.library.recognisers import LEVEL_ADVICE, nothing_heard, recogniser_for
from livecoach.music.instruments import Instrument
from livecoach.music.log_marks import Masked, OtherNote, read_mark
from livecoach.music.note import Message, Note, time_of


def hear_file(path: Path, instrument: Instrument) -> tuple[list[Note | Message], list[str]]:
    """Return the notes, with marks where crossing noises could not be heard; and any warnings."""
    warnings: list[str] = []
    heard: list[Note | Message] = []
    clipped = False
    with audio.read(path, warnings, "Tuning to") as (rate, blocks):
        recogniser, meter = recogniser_for(instrument, rate, blocks), LevelMeter(rate)
    with audio.read(path, warnings) as (_, blocks):
        for block in blocks:
            heard += _kept(recogniser.push(block))
            meter.push(block)
            clipped |= meter.level.warning == "too loud"
        heard += _kept(recogniser.finish())
    if clipped:
        warnings.append(LEVEL_ADVICE["too loud"])
    if not any(isinstance(each, Note) for each in heard):
        warnings.append(LEVEL_ADVICE["too quiet"] if meter.level.warning == "too quiet" else nothing_heard(instrument))
    else:
        warnings += hardly_heard(instrument, heard)
    return sorted(heard, key=time_of), warnings  # a verdict on the opening comes some notes into it


def _kept(heard: Sequence[Heard]) -> list[Note | Message]:
    """Keep the notes, and the marks of masking and of other players' notes. The rest matters only in a live sitting."""
    played = (each for each in heard if isinstance(each, Note | Message))
    return [each for each in played if isinstance(each, Note) or isinstance(read_mark(each), Masked | OtherNote)]

import re
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, BadParameter, Option

from livecoach.cli import destination
from livecoach.cli import options as o
from livecoach.cli.output import say
from livecoach.errors import CoachError, FileError

if TYPE_CHECKING:
    from livecoach.music.instruments import PipeSound
    from livecoach.music.note import Message


def play(
    which: Annotated[str, Argument(metavar="FILE_OR_TITLE")],
    output: Annotated[Path | None, Option("--output", "-o", metavar="FILE", help="Write a .mid or .wav file.")] = None,
    part: Annotated[int | None, Option(min=1, help="Only this part.")] = None,
    bars: Annotated[
        str | None, Option(metavar="5-8", help="Only these bars of the part, which by default is the first.")
    ] = None,
    voice: o.Voice = None,
    bpm: o.Bpm = None,
    profile: o.Profile = None,
    instrument: o.Instrument = None,
    port: Annotated[str | None, Option(metavar="TEXT", help="A MIDI output, in place of the speakers.")] = None,
    api: o.Api = None,
    sound: o.Sound = None,
) -> None:
    """Hear how a tune should sound, in the shipped style or a teacher's."""
    from livecoach.library import options
    from livecoach.music.instruments import instrument_for
    from livecoach.music.places import span_of_numbers
    from livecoach.review.compare import reference

    if output:
        destination.check(output, [profile], [which])
    numbers = _bar_numbers(bars)
    tune = options.find_tune(which, voice)
    if part or numbers:
        tune = tune.excerpt(*span_of_numbers(tune, part or 1, *numbers), tune.title)
    config = options.Options(instrument or instrument_for(tune).name, profile).config()
    if not config.instrument.can_play(tune):
        raise CoachError(f"{tune.title} has notes that a chanter cannot play. Leave out --instrument.")
    messages = reference.as_messages(reference.perform(tune, config.instrument, config.profile, bpm), config.instrument)
    settings = options.remembered()
    sound = sound or settings.pipe_sound
    if output is None:
        about = f"{tune.title} at {bpm or reference.usual_bpm(tune):.0f}"
        _sound(messages, about, port or settings.output, api, sound)
    else:
        _write(messages, tune.title, output, sound)


def _bar_numbers(text: str | None) -> tuple[int, ...]:
    """Return the first and last bar numbers in the text, or nothing if there is no text."""
    if not text:
        return ()
    if not (match := re.fullmatch(r"(\d{1,5})(?:-(\d{1,5}))?", text)):
        raise BadParameter("give one bar or a range, like 5-8", param_hint="--bars")
    return int(match[1]), int(match[2] or match[1])


def _sound(messages: list["Message"], about: str, output: str, api: str | None, pipe_sound: "PipeSound") -> None:
    import threading
    import time
    from contextlib import closing

    from livecoach.devices import backend, outputs
    from livecoach.live.transport.playback import LEAD_S

    backend.silence_c_libraries()
    with closing(outputs.open_output(output, api, pipe_sound)) as sound:
        say(f"Playing {about} through {sound.name}. Ctrl-C stops it.")
        sound.play(messages, time.perf_counter() + LEAD_S, threading.Event())


def _write(messages: list["Message"], title: str, path: Path, pipe_sound: "PipeSound") -> None:
    from livecoach import files, limits
    from livecoach.devices.speakers import synth
    from livecoach.formats.midi import file as midi
    from livecoach.formats.sound import reader as audio

    if path.suffix.lower() in (".mid", ".midi"):
        files.write_bytes(path, midi.write(messages))
    elif path.suffix.lower() != ".wav":
        raise FileError(f"Cannot tell what to write to {path}. End its name in .mid or .wav.")
    elif messages[-1].time_s > limits.RENDER_S:
        raise FileError(f"{title} lasts over {limits.RENDER_S // 60} minutes. Choose some of it with --part or --bars.")
    else:
        files.write_bytes(path, audio.wav(synth.render_all(messages, pipe_sound), synth.RATE))
    say(f"Wrote {path}")

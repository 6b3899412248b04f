"""Print the doctor's report: the computer, then what the instrument sends, then whether coaching will work."""

import sys
import textwrap
import warnings
from pathlib import Path
from typing import NamedTuple

from livecoach import files
from livecoach.cli.output import say
from livecoach.devices.backend import APIS, silence_c_libraries
from livecoach.devices.inputs import PortSource, input_names
from livecoach.devices.source import Source
from livecoach.diagnosis.feedback import Hint
from livecoach.doctor import computer as survey
from livecoach.doctor import listening as trial
from livecoach.doctor import verdict as checkup
from livecoach.doctor.listening import Trial
from livecoach.doctor.messages import examine
from livecoach.doctor.verdict import FAILS, UNKNOWN, Checkup
from livecoach.engine.config import EngineConfig
from livecoach.errors import DeviceError, FileError
from livecoach.formats.midi import file as midi
from livecoach.formats.sound.content import is_sound
from livecoach.library import options
from livecoach.live import starting
from livecoach.music.note import Message, time_of
from livecoach.review import recordings
from livecoach.store.settings import Settings

_USUAL_S = 10
_WIDTH, _NAME_WIDTH = 79, 17
_WITHOUT_MIDI = "For an acoustic instrument, try: livecoach doctor --mic"
_NOT_LOGGED = "Nothing will be logged. Free some space, or set LIVECOACH_HOME to a folder that you can write to."


class DoctorRequest(NamedTuple):
    seconds: int | None
    port: str | None
    api: str | None
    mic: str | None
    replay: Path | None
    save: Path | None


def run(request: DoctorRequest, asked: options.Options) -> None:
    silence_c_libraries()
    if request.api and request.api.lower() not in APIS:
        raise DeviceError(f"There is no MIDI system called {request.api}. Choose from {', '.join(APIS)}.")
    with warnings.catch_warnings(record=True) as caught:
        settings = Settings() if request.replay else options.remembered()
        config = asked.config(settings)
        recording = recordings.from_file(request.replay, config) if request.replay else None
        microphone = None if recording else _microphone(request, config, settings)
    _check_the_name(request, "" if isinstance(microphone, DeviceError) else ".wav" if microphone else ".mid")
    can_log = _describe_the_computer(request.api)
    if recording:
        found = _of_recording(recording, request, config)
    elif isinstance(microphone, DeviceError):
        found = Checkup({}, FAILS, [str(microphone)])
    else:
        found = _of_instrument(microphone, request, config, settings)
    if found.seen:
        _section(f"What was heard (as {config.instrument.name})", found.seen)
    say(found.verdict)
    for text in [*found.advice, *(str(each.message) for each in caught), *([] if can_log else [_NOT_LOGGED])]:
        _print("  - ", text)


def _print(lead: str, text: str) -> None:
    wrapper = textwrap.TextWrapper(_WIDTH, lead, " " * len(lead), break_long_words=False, break_on_hyphens=False)
    say(wrapper.fill(survey.without_the_user(files.printable(text))))


def _section(heading: str, rows: dict[str, str]) -> None:
    say(heading)
    for name, text in rows.items():
        for at, line in enumerate(text.splitlines()):
            _print(f"  {'' if at else name}".ljust(_NAME_WIDTH), line)
    say("")


def _describe_the_computer(api: str | None) -> bool:
    """Print the sections about the computer, and return whether sittings can be logged."""
    folder, can_log = survey.data_folder()
    _section("Versions", survey.versions())
    _section("MIDI", survey.midi(api))
    _section("Microphones", survey.microphones())
    _section("Data", folder)
    return can_log


def _check_the_name(request: DoctorRequest, suffix: str) -> None:
    """Refuse a bad name for `--save` now, so that the player does not play for nothing."""
    path = request.save
    if path and request.replay:
        raise FileError(f"{request.replay} is saved already. Leave out --save.")
    if path and suffix and (path.suffix.lower() != suffix or path.exists() or not path.parent.is_dir()):
        raise FileError(f"Cannot save to {path}. Name a new {suffix} file in a folder that exists.")


def _microphone(request: DoctorRequest, config: EngineConfig, settings: Settings) -> Source | DeviceError | None:
    """Return the microphone that practice would use, if any, or the error that stops it from opening."""
    remembered = "" if request.port or request.api else settings.mic
    try:
        return starting.microphone(request.mic, remembered, config.instrument, request.save)
    except DeviceError as error:
        return error


def _of_recording(recording: recordings.Recording, request: DoctorRequest, config: EngineConfig) -> Checkup:
    played = recording.played
    if request.seconds is not None:
        first_s = next((time_of(each) for each in played if not isinstance(each, Message) or each.starts_note), 0.0)
        played = [each for each in played if time_of(each) < first_s + request.seconds]
    heard = Trial(list(played))
    if request.replay and is_sound(request.replay):
        found = trial.of_sound(heard, config)
    else:
        found = checkup.of_messages(examine(heard.every(Message), config), config)
    return Checkup({"From": recording.name} | found.seen, found.verdict, found.advice + recording.warnings)


def _of_instrument(
    microphone: Source | None, request: DoctorRequest, config: EngineConfig, settings: Settings
) -> Checkup:
    seconds = _USUAL_S if request.seconds is None else request.seconds
    if not seconds:
        return Checkup({}, UNKNOWN, ["Nothing was listened to."])
    try:
        source = microphone or PortSource(request.port, request.api, settings.port)
    except DeviceError as error:
        return Checkup({}, FAILS, [str(error), _WITHOUT_MIDI])
    plug_in = "" if microphone or input_names(request.api) else "Plug in your instrument. "
    print(f"{plug_in}Play up the scale, then a tune with gracenotes: listening for {seconds} s.\n", file=sys.stderr)
    heard = trial.listen(source, seconds)
    messages = [] if microphone else heard.every(Message)
    if not heard.listened_to and not messages:
        advice = [heard.trouble or "The input did not open in that time.", *([] if microphone else [_WITHOUT_MIDI])]
        return Checkup({}, FAILS if heard.trouble else UNKNOWN, advice)
    found = trial.of_sound(heard, config) if microphone else checkup.of_messages(examine(messages, config), config)
    seen = {"From": heard.listened_to} | found.seen
    if request.save:
        seen["Saved"] = _save(request.save, messages, heard)
    advice = found.advice + ([] if microphone else [hint.message for hint in heard.every(Hint)])
    return Checkup(seen, UNKNOWN, [heard.trouble, *advice]) if heard.trouble else Checkup(seen, found.verdict, advice)


def _save(path: Path, messages: list[Message], heard: Trial) -> str:
    """Save the messages, and return a line on how that went. A microphone has saved its own sound, or said why not."""
    try:
        if messages:
            files.write_bytes(path, midi.write(messages))
    except FileError as error:
        return str(error)
    complaints = [hint.message for hint in heard.every(Hint) if str(path) in hint.message]
    return "\n".join(complaints) or (str(path) if path.exists() else "nothing, since nothing came")

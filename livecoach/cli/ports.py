from contextlib import closing

from livecoach.cli import options as o
from livecoach.cli.output import emit, say, warn
from livecoach.errors import DeviceError


def ports(api: o.Api = None, json: o.Json = False) -> None:
    """List microphones, MIDI inputs and outputs, and explain what is missing."""
    from livecoach.devices import microphone
    from livecoach.devices.backend import APIS, Ports, silence_c_libraries
    from livecoach.devices.inputs import candidates

    silence_c_libraries()
    try:
        microphones, missing = microphone.names(), ""
    except DeviceError as error:
        microphones, missing = [], str(error)
    if not json:
        say("\n  ".join(["Microphones", *(microphones or [missing])]))
    try:
        with closing(Ports("in", api)) as system:
            inputs = system.listed()
        with closing(Ports("out", api)) as system:
            outputs = system.listed()
    except DeviceError as error:
        if api and api.lower() not in APIS:
            raise
        if not json:
            say(f"MIDI\n  {error}")
            return
        warn(str(error))
        inputs = outputs = []
    if json:
        names = {"inputs": [port.name for port in inputs], "outputs": [port.name for port in outputs]}
        emit(names | {"microphones": microphones})
        return
    obvious = candidates(inputs, None)
    say("MIDI inputs")
    for port in inputs:
        if [port] == obvious:
            say(f"  {port.name}  (livecoach will use this)")
        elif port in obvious:
            say(f"  {port.name}  (livecoach will use this if it plays)")
        else:
            say(f"  {port.name}  (not an instrument)" if port.is_through else f"  {port.name}")
    if not obvious:
        say("  No instrument was found. Plug it in and switch it on; some chanters must be put in MIDI mode.")
    say("MIDI outputs")
    for name in [port.name for port in outputs] or [_without_outputs()]:
        say(f"  {name}")


def _without_outputs() -> str:
    from livecoach.devices.sound import sounddevice

    try:
        sounddevice()
    except DeviceError as error:
        return f"None. Start a synthesiser, or use the speakers. {error}"
    return "None. livecoach plays through the speakers."

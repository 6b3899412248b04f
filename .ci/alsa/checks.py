"""In the guest, plug instruments in and out while the coach listens: `python checks.py COMMAND`."""

import signal
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path

import rtmidi

sys.path.insert(0, str(Path(__file__).parent.parent))
from coach import Coach, coaching

SCALE = [69, 71, 73, 74, 76, 78, 79, 81]
NAME = "Cornemuse é"
NOTE_ON, NOTE_OFF, VELOCITY, NOTE_S = 0x90, 0x80, 90, 0.3
SETTLING_S, HEARING_S = 3, 30
"""The first is well short of the silence after which any connection is renewed."""


def plug() -> rtmidi.MidiOut:
    instrument = rtmidi.MidiOut(rtmidi.API_LINUX_ALSA, NAME)
    instrument.open_virtual_port("out")
    return instrument


def hear_a_scale(coach: Coach, when: str, send: Callable[[bytes], object], midway: Callable[[], object] = list) -> None:
    time.sleep(SETTLING_S)
    coach.heard.clear()
    for midi in SCALE:
        send(bytes((NOTE_ON, midi, VELOCITY)))
        if midi == SCALE[len(SCALE) // 2]:
            midway()
        time.sleep(NOTE_S)
        send(bytes((NOTE_OFF, midi, 0)))
    coach.expect(f"every note is heard {when}", lambda: coach.heard == SCALE, HEARING_S)


def set_the_clock_on() -> None:
    time.clock_settime(time.CLOCK_REALTIME, time.time() + 3600)


if __name__ == "__main__":
    with coaching([sys.argv[1]]) as coach:
        coach.expect("it waits for an instrument", lambda: coach.status.startswith("waiting"))
        subprocess.run(["/run/busybox", "insmod", "/run/snd-virmidi.ko", "midi_devs=1"], check=True)
        coach.expect("a card is found", lambda: coach.status.startswith("listening"))
        with Path("/dev/snd/midiC0D0").open("wb", 0) as card:
            hear_a_scale(coach, "from a card", card.write)
            hear_a_scale(coach, "while the clock is set on", card.write, set_the_clock_on)

        chanter = plug()
        hear_a_scale(coach, "from a second instrument", chanter.send_message)
        coach.expect("its accent is kept", lambda: NAME in coach.status, HEARING_S)
        coach.heard.clear()
        chanter.send_message([NOTE_ON, SCALE[0], VELOCITY])
        time.sleep(NOTE_S)
        chanter.delete()
        coach.expect("unplugging ends a note", lambda: coach.heard and "is unplugged" in coach.status, HEARING_S)
        chanter = plug()
        hear_a_scale(coach, "after a replug", chanter.send_message)
        chanter.send_message([NOTE_OFF, SCALE[0], 0])  # so that the silence starts now
        chanter.delete()
        chanter = plug()
        hear_a_scale(coach, "after an instant replug", chanter.send_message)

        coach.process.send_signal(signal.SIGINT)
        sys.exit(coach.process.wait(HEARING_S))

"""Short ways to write music and run the product."""

import json
import os
import subprocess
import sys
from dataclasses import replace
from itertools import cycle

import numpy as np

from livecoach.cli.crash import APOLOGY
from livecoach.files import shipped
from livecoach.formats.abc import reader as abc
from livecoach.formats.bww import reader as bww
from livecoach.formats.midi import file as midi
from livecoach.library.options import Options
from livecoach.library.tunes import starter_book
from livecoach.music import chanter
from livecoach.music.note import Note, to_messages
from livecoach.review.recordings import Recording
from simulators.piper import notes_of

TUNES = {tune.title: tune for _, tune in starter_book()}
MARCH, REEL = TUNES["Practice March"], TUNES["Mrs MacLeod of Raasay"]
DEMO = shipped("recordings") / "simulated-march-with-mistakes.mid"
_REED = (0.4, *(n**-0.5 for n in range(2, 13)))
COMMAND = [sys.executable, "-m", "livecoach"]


def pipe_notes(text, start_s=1.0, low_a=69):
    """From "E:300 HG:22", in milliseconds; "-" is silence."""
    notes = []
    for word in text.split():
        name, length_s = word.split(":")[0], int(word.split(":")[1]) / 1000
        if name != "-":
            notes.append(Note(round(start_s, 4), length_s, low_a + chanter.SEMITONES[chanter.NAMES.index(name)]))
        start_s += length_s
    return notes


def from_bww(text):
    return bww.read("& sharpf sharpc " + text).tunes[0]


def from_abc(text, head="M:4/4\nL:1/8\nK:Hp"):
    return abc.read(f"X:1\nT:Test\n{head}\n{text}\n").tunes[0]


LINE = from_abc("A2 B2 c2 d2 | e2 f2 {g}e2 {gcd}c2 | B2 A2 f2 d2")
_LINE_PLAYED = ["LA", "B", "C", "D", "E", "F", "HG:23 E", "HG:23 C:52 D:23 C", "B", "LA", "F", "D"]
SCALE = [60, 62, 64, 65, 67, 69, 71, 72, 74, 76, 77, 79]


def pipe_line(beat_ms, changes):
    """LINE, with other notes in place of those at some indexes. A note with no length fills out its beat."""
    words = []
    for at, written in enumerate(_LINE_PLAYED):
        played = changes.get(at, written).split()
        graces_ms = sum(int(word.split(":")[1]) for word in played if ":" in word)
        words += [word if ":" in word else f"{word}:{beat_ms - graces_ms}" for word in played]
    return pipe_notes(" ".join(words))


def keys(pitches, gaps_s, start_s=1.0, velocity=70):
    """One line on a keyboard. The gaps are used in turn, round and round."""
    notes = []
    for pitch, gap_s in zip(pitches, cycle(gaps_s)):
        notes.append(Note(start_s, 0.95 * gap_s, pitch, velocity))
        start_s += gap_s
    return notes


def held_at(low_a_hz, **cents):
    """A chanter's pitches, with the notes named out of tune by so many cents."""
    return lambda pitch: (
        low_a_hz * chanter.RATIOS[chanter.degree(pitch)] * 2 ** (cents.get(chanter.name(pitch), 0) / 1200)
    )


def sound(notes, low_a_hz=470.0, rate=44_100, drones=0.0, drift_cents=0.0, hertz=None, harmonics=_REED):
    times = np.arange(round((notes[-1].end_s + 0.5) * rate)) / rate
    pitch = np.zeros(len(times))
    for note in notes:
        pitch[round(note.onset_s * rate) : round(note.end_s * rate)] = (
            hertz(note.midi) if hertz else low_a_hz * chanter.RATIOS[chanter.degree(note.midi)]
        )
    warm = 2 ** (drift_cents / 1200 * times / times[-1])
    phase = 2 * np.pi * np.cumsum(pitch * warm) / rate
    reed = sum(np.sin(n * phase) * size * (pitch > 0) * (n * pitch < rate / 2) for n, size in enumerate(harmonics, 1))
    hum = sum(np.sin(np.pi / 2 * n * low_a_hz * np.cumsum(warm) / rate) / n ** (1 + n % 2) for n in range(1, 25))
    return (0.1 * reed + drones * hum + np.random.default_rng(0).normal(0, 3e-4, len(times))).astype(np.float32)


def names(tune):
    return " ".join(chanter.name(note.midi) for note in tune.notes)


def config(instrument=None, **changes):
    return replace(Options(instrument).config(), **changes)


def plain(notes):
    return notes_of(notes) if notes and not isinstance(notes[0], Note) else notes


def coach(notes, instrument=None, **changes):
    return Recording("take", to_messages(plain(notes))).analyse(config(instrument, **changes))


def kinds(analysis):
    return [finding.kind.code for finding in analysis.faults]


def write_take(path, notes):
    path.write_bytes(midi.write(to_messages(plain(notes))))
    return path


def run(*words, status=0, env=None, **options):
    done = subprocess.run(
        [*COMMAND, *map(str, words)],
        capture_output=True,
        text=True,
        env=os.environ | (env or {}),
        timeout=120,
        stdin=subprocess.DEVNULL,
        **options,
    )
    assert done.returncode == status, done.stderr
    assert "Traceback" not in done.stderr
    assert APOLOGY not in done.stderr
    return done


def run_json(*words):
    return json.loads(run(*words, "--json").stdout)


def refusal(*words, **options):
    """The one line with which a command turns down bad input."""
    (line,) = run(*words, status=1, **options).stderr.splitlines()
    return line


def lines_until(process, condition):
    """A headless process's JSON lines, up to the first that meets the condition."""
    lines = []
    for text in process.stdout:
        lines.append(json.loads(text))
        if condition(lines[-1]):
            return lines
    raise AssertionError(f"the process ended after {lines[-3:]}")


def piano_score(bars):
    """MusicXML from bars of (right hand, left hand). A hand is "60:1 64+67:2 g62 72:1:trill-mark", in quarters."""
    body, count = "", 0
    for number, hands in enumerate(bars, 1):
        body += f'<measure number="{number}"><attributes><divisions>4</divisions>'
        body += "<time><beats>4</beats><beat-type>4</beat-type></time></attributes>"
        for staff, hand in enumerate(hands[:2], 1):
            body += "<backup><duration>16</duration></backup>" * (staff > 1)
            for word in hand.split():
                if word.isalpha():
                    body += f"<direction><direction-type><dynamics><{word}/></dynamics></direction-type></direction>"
                    continue
                pitches, quarters, mark = [*word.lstrip("g").split(":"), "", ""][:3]
                for at, pitch in enumerate(map(int, pitches.split("+"))):
                    count += 1
                    step, alter = "CCDDEFFGGAAB"[pitch % 12], int(pitch % 12 in (1, 3, 6, 8, 10))
                    body += f'<note id="n{count}">' + "<grace/>" * (word[0] == "g") + "<chord/>" * bool(at)
                    body += (
                        f"<pitch><step>{step}</step><alter>{alter}</alter><octave>{pitch // 12 - 1}</octave></pitch>"
                    )
                    body += f"<duration>{float(quarters) * 4:g}</duration>" if quarters else ""
                    body += (
                        f"<voice>{staff}</voice><staff>{staff}</staff>"
                        + f"<notations><ornaments><{mark}/></ornaments></notations>" * bool(mark)
                        + "</note>"
                    )
        body += '<barline><repeat direction="backward"/></barline>' * (len(hands) > 2) + "</measure>"
    return (
        '<?xml version="1.0" encoding="UTF-8"?>\n<score-partwise><work><work-title>Study</work-title></work><part'
        f' id="P1">{body}</part></score-partwise>'.encode()
    )


STUDY = piano_score(
    [
        ("p 72:1 76:1 79:1 76:1", "48+55:2 52+55:2"),
        ("77:1 74:1 71:1 74:1", "50+53:2 43+55:2"),
        ("76:1 g74 72:1 69:1 81:1", "45+52:2 41+53:2"),
        ("79:2:trill-mark 78:1 79:1", "43+47+50:4", "repeat"),
        ("f 84:1 83:1 81:1 77:1", "53+57:2 50+57:2"),
        ("80:1 83:1 86:1 83:1", "52+56:2 40+52:2"),
        ("81:1 76:1 73:1 70:1", "45+49:2 49+55:2"),
        ("69:1 65:1 62:1 72:1", "50+53+57:4"),
    ]
)


SIX_BARS = from_abc("A2 B2 c2 d2 | e2 f2 e2 c2 | B2 d2 f2 a2 | g2 e2 c2 A2 | d2 B2 G2 B2 | e2 c2 f2 d2 |")


def with_bar_four_moved(step_s):
    """Five of SIX_BARS, with a wrong note in bar 2. In bar 4, each note comes `step_s` further behind than the last."""
    onsets_s = [1 + 0.75 * at + step_s * min(4, max(0, at - 11)) for at in range(21)]
    pitches = [81 if at == 6 else note.midi for at, note in enumerate(SIX_BARS.notes)]
    return [Note(start_s, end_s - start_s, pitch) for start_s, end_s, pitch in zip(onsets_s, onsets_s[1:], pitches)]

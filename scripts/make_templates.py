"""Make the templates that ship, from the sound fonts in `simulators.synth.TRAINED_ON`. It needs fluidsynth."""

from dataclasses import replace

import soxr

from livecoach import files
from livecoach.audio.ensemble.partials import Tone, measure
from livecoach.audio.ensemble.pitches import Found
from livecoach.audio.ensemble.timbre import learn
from livecoach.audio.melody.pitch_spectra import RATE
from livecoach.music.note import Note
from livecoach.store.home import write_document
from livecoach.store.schemas import template
from simulators import synth

INSTRUMENTS = {
    "violin": (55, 96, 40), "fiddle": (55, 88, 110, 40), "viola": (48, 84, 41), "cello": (36, 76, 42),
    "double-bass": (34, 60, 43), "flute": (60, 96, 73), "piccolo": (74, 108, 72), "recorder": (65, 98, 74),
    "whistle": (70, 98, 72, 74, 78), "oboe": (58, 91, 68), "cor-anglais": (52, 81, 69), "clarinet": (50, 91, 71),
    "bassoon": (34, 72, 70), "saxophone": (44, 81, 65, 66), "soprano-saxophone": (56, 87, 64),
    "baritone-saxophone": (36, 69, 67), "trumpet": (54, 84, 56), "horn": (41, 77, 60), "trombone": (40, 72, 57),
    "tuba": (34, 60, 58), "harmonica": (60, 96, 22), "bagpipes": (62, 84, 109), "accordion": (41, 89, 21),
    "piano": (34, 96, 0), "guitar": (40, 81, 24, 25), "harp": (36, 96, 46), "banjo": (48, 81, 105),
    "harpsichord": (34, 89, 6), "organ": (36, 91, 19),
}  # fmt: skip
"""The lowest and highest note of each, and the General MIDI programs that stand for it."""
CHORDS = {"accordion", "piano", "guitar", "harp", "banjo", "harpsichord", "organ"}
LENGTH_S, EVERY_S, VELOCITIES = 0.5, 1.0, (65, 100)


def tones(lowest: int, highest: int, program: int) -> list[Tone]:
    pitches = range(lowest, highest + 1)
    notes = [Note(0.2 + at * EVERY_S, LENGTH_S, midi, VELOCITIES[at % 2]) for at, midi in enumerate(pitches)]
    sounds = [
        soxr.resample(synth.render(notes, program, font, dry=True), synth.RATE, RATE) for font in synth.TRAINED_ON
    ]
    return [measure(sound, 0, Found(note.onset_s, note.midi, note.end_s), []) for sound in sounds for note in notes]


def main() -> None:
    templates = {}
    for name, (low, high, *programs) in INSTRUMENTS.items():
        learnt = learn([tone for each in programs for tone in tones(low, high, each)], low, high)
        templates[name] = replace(learnt, chords=name in CHORDS, program=programs[0])
    write_document(files.shipped("profiles") / "models" / "templates.json", template.all_to_stored(templates), None)


if __name__ == "__main__":
    main()

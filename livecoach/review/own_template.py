"""Learn a player's template from recordings of them alone."""

from collections.abc import Iterator, Sequence
from itertools import groupby, islice

from livecoach.audio.ensemble import partials
from livecoach.audio.ensemble.partials import Tone
from livecoach.audio.ensemble.pitches import Found
from livecoach.audio.ensemble.timbre import learn
from livecoach.audio.melody.pitch_spectra import RATE
from livecoach.music.note import DOUBTFUL, Note
from livecoach.music.template import Template
from livecoach.review.own_sound import OwnSound
from livecoach.review.recordings import Recording

FEWEST_NOTES, MOST_NOTES = 20, 150
"""The fewest and the most notes that a template is learnt from. Chosen."""
SHORTEST_S = 0.1
"""A briefer note shows too little of its tone. Chosen."""
PASSAGE_S = 20.0
"""How much sound is read at a time. Chosen."""
SPARE_SEMITONES = 7
"""The player is expected to go this far beyond the notes heard. Chosen."""


def _tones(recording: Recording) -> Iterator[Tone]:
    if not (sound := OwnSound.of(recording)):
        return
    notes = (each for each in recording.entries if isinstance(each, Note))
    clear = (note for note in notes if note.duration_s >= SHORTEST_S and note.certainty >= DOUBTFUL)
    for number, some in groupby(clear, lambda note: note.onset_s // PASSAGE_S):
        start_s = number * PASSAGE_S
        samples = sound.passage(start_s, start_s + PASSAGE_S + 2 * partials.LONGEST_S, RATE)
        yield from (partials.measure(samples, start_s, Found(n.onset_s, n.midi, n.end_s), []) for n in some)


def template_of(recordings: Sequence[Recording]) -> Template | None:
    """Learn a template, or return None if too few notes have their sound at hand."""
    tones = list(islice((tone for recording in recordings for tone in _tones(recording)), MOST_NOTES))
    if len(tones) < FEWEST_NOTES:
        return None
    pitches = [tone.midi for tone in tones]
    return learn(tones, min(pitches) - SPARE_SEMITONES, max(pitches) + SPARE_SEMITONES)

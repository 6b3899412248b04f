"""Perform a score in a style."""

import math
from bisect import bisect_left
from collections import Counter
from dataclasses import replace

import numpy as np

from livecoach.models.expression import keyboard as keyboard_style
from livecoach.models.expression import ornaments as keyboard_ornaments
from livecoach.models.expression.pipes import PipeStyle, is_dotted
from livecoach.models.expression.style import KeyboardStyle
from livecoach.music import chanter, embellishments
from livecoach.music.figures import figures
from livecoach.music.note import Note
from livecoach.music.tune import Tune

_OPENING = 0.3
"""At half the tempo, gracenotes are 2 ** 0.3 times as long: a little more open, and not twice."""
_TIGHTEST, _MOST_OPEN = 0.85, 1.6
_MOST_TAKEN, _TAKEN_FROM_BEFORE = 0.62, 0.8
"""A note's own embellishment may take the first share of its time, and the next note's the second share of that."""
_MELODY_LEAD_S, _DELAY_S = 0.013, 0.012
_ROLL_S = 0.04
"""The time between the notes of a rolled chord. Chosen."""
_PAUSE_SHARE, _LONGEST_PAUSE_QUARTERS = 0.8, 4.0
"""A fermata adds this share to its note, up to this limit. Chosen: the takes that were fitted have no fermatas."""


def _pointed_s(tune: Tune, dot_ratio: float, quarter_s: float) -> list[float]:
    """When each note's time begins, and when the last ends, with dots held and cuts cut."""
    notes = tune.notes
    places = [*(note.start for note in notes), notes[-1].start + notes[-1].quarters]
    beats_s = [quarters * quarter_s for quarters in tune.tempo.elapsed(places)]
    for at, (first, second) in enumerate(zip(notes, notes[1:])):
        if is_dotted(first, second):
            local_s = quarter_s / tune.tempo.pace(first.start)
            share = (dot_ratio if first.quarters > second.quarters else 1) / (dot_ratio + 1)
            beats_s[at + 1] = beats_s[at] + share * (first.quarters + second.quarters) * local_s
    return beats_s


def _fitted_in(total_s: float, early_s: float, before_s: float, after_s: float) -> tuple[float, float]:
    """How far ahead of the beat an embellishment starts, and the share of its length that there is room for.

    What will not fit on one side of the beat moves to the other; what fits on neither is played tighter.
    """
    squeeze = min(1.0, (before_s + after_s) / total_s) if total_s else 1.0
    return min(before_s, max(early_s * squeeze, total_s * squeeze - after_s)), squeeze


def on_pipes(tune: Tune, style: PipeStyle, bpm: float) -> list[Note]:
    notes, beats_s = tune.notes, _pointed_s(tune, style.dot_ratio, 60 / bpm / tune.metre.beat_quarters)
    opening = max(_TIGHTEST, min(_MOST_OPEN, (60 / bpm / style.beat_s) ** _OPENING))
    starts: list[tuple[float, int]] = []
    for at, note in enumerate(notes):
        forms = note.forms
        lengths = [length * opening for form in forms for length in style.lengths(form)]
        heard = embellishments.audible(notes[at - 1].degree if at else None, note.grace_degrees, note.degree)
        total_s = sum(lengths[part] for part in heard)
        ahead_s, squeeze = _fitted_in(
            total_s,
            early_s=total_s * style.share_early(forms[-1]) if forms else 0.0,
            before_s=max(0.0, _MOST_TAKEN * (beats_s[at] - starts[-1][0]) * _TAKEN_FROM_BEFORE) if at else math.inf,
            after_s=_MOST_TAKEN * max(0.001, beats_s[at + 1] - beats_s[at]),
        )
        now_s = beats_s[at] - ahead_s
        for part in heard:
            starts.append((now_s, chanter.written(note.grace_degrees[part])))
            now_s += lengths[part] * squeeze
        if heard or not starts or starts[-1][1] != note.midi:
            starts.append((now_s, note.midi))
    ends_s = [start_s for start_s, _ in starts[1:]] + [beats_s[-1]]
    return [Note(start_s - starts[0][0], end_s - start_s, midi) for (start_s, midi), end_s in zip(starts, ends_s)]


def keyboard_clock(tune: Tune, line: list[int], aim: keyboard_style.Targets) -> tuple[np.ndarray, np.ndarray]:
    """Places in the score, and when each is reached, in quarters at the opening tempo.

    As in the paper, the model's tempo and timing are laid over the tempo that the score's words and marks ask for.
    """
    starts = [tune.notes[at].start for at in line]
    end = max(note.start + note.quarters for note in tune.notes)
    places = np.unique([-1e-3, *(note.start for note in tune.notes), end + 1e-3])
    shaped = np.exp(np.append(0, aim.tempo + aim.timing))[np.searchsorted(starts, places[:-1], "right")]
    lengths = np.diff(tune.tempo.elapsed(places)) * shaped
    for start, stop in _pauses(tune):
        if (first := np.searchsorted(places, start - 1e-4)) < (last := np.searchsorted(places, stop - 1e-4)):
            held = lengths[first:last]
            held[-1] += min(_LONGEST_PAUSE_QUARTERS, _PAUSE_SHARE * held.sum())
    return places, np.append(0, np.cumsum(lengths))


def _pauses(tune: Tune) -> list[tuple[float, float]]:
    """The stretch that each fermata holds. Fermatas that overlap, as in the two hands, are merged."""
    spans = [(note.start, note.start + note.quarters) for note in tune.notes if "fermata" in note.marks]
    starts = [note.start for note in tune.notes]
    for index, bar_start in zip(tune.order, tune.bar_starts):
        for mark in tune.bars[index].tempo_marks:
            after = bisect_left(starts, bar_start + mark.start - 1e-4)
            if mark.kind == "pause" and 0 < after < len(starts):
                spans.append((starts[after - 1], starts[after]))
    merged: list[tuple[float, float]] = []
    for start, stop in sorted(spans):
        if merged and start < merged[-1][1] - 1e-4:
            merged[-1] = merged[-1][0], max(stop, merged[-1][1])
        else:
            merged.append((start, stop))
    return merged


def on_keyboard(tune: Tune, style: KeyboardStyle, bpm: float) -> list[Note]:
    found = keyboard_style.features(tune)
    aim, notes = keyboard_style.predict(style, found), tune.notes
    line = [notes[at] for at in found.line]
    places, quarters = keyboard_clock(tune, found.line, aim)
    times_s = quarters * 60 / bpm / tune.metre.beat_quarters
    held = dict(zip(found.line, np.exp(aim.articulation)))
    shift_s = dict.fromkeys(found.line, -_MELODY_LEAD_S)
    for n, (at, note) in enumerate(zip(found.line, line)):  # Widmer's staccato and delay-next rules
        if n + 1 < len(line) and line[n + 1].midi == note.midi and line[n + 1].quarters > note.quarters:
            held[at] = min(held[at], 0.5)
        if n > 1 and line[n - 2].quarters == line[n - 1].quarters < note.quarters:
            shift_s[at] += _DELAY_S
    velocities = np.clip(keyboard_style.bases(tune, found) @ style.loudness, 12, 120).round().astype(int).tolist()
    scale = {pitch for pitch, _ in Counter(note.midi % 12 for note in notes).most_common(7)}
    played: list[Note] = []
    in_figures, rolled = figures(tune), Counter[float]()
    printed = [at for at, note in enumerate(notes) if not (note.optional and "hidden" in note.marks)]
    for at in printed or range(len(notes)):
        note = notes[at]
        if figure := in_figures.get(at):
            start_s, end_s = np.interp((figure.start, figure.end), places, times_s).tolist()
            played += keyboard_ornaments.figure(note, figure, Note(start_s, end_s - start_s, note.midi, velocities[at]))
            continue
        onset_s, end_s = np.interp((note.start, note.start + note.quarters), places, times_s).tolist()
        length_s = (end_s - onset_s) * held.get(at, 0.45 if "staccato" in note.marks else 0.92)
        late_s = shift_s.get(at, 0)
        if "arpeggio" in note.marks:
            late_s = min(_ROLL_S * rolled[note.start], length_s / 2)
            length_s, rolled[note.start] = length_s - late_s, rolled[note.start] + 1
        plain = Note(onset_s + late_s, max(0.02, float(length_s)), note.midi, velocities[at])
        played += keyboard_ornaments.decorated(note, plain, scale)
    return _one_finger_a_key(sorted(played, key=lambda note: note.onset_s))


def _one_finger_a_key(notes: list[Note]) -> list[Note]:
    """Two voices on a key strike it once, and a key comes up before it goes down again. The first note is at 0."""
    kept: list[Note] = []
    latest: dict[int, int] = {}
    for note in notes:
        note = replace(note, onset_s=note.onset_s - notes[0].onset_s)
        if (at := latest.get(note.midi)) is not None:
            if note.onset_s - kept[at].onset_s < 0.03:
                continue
            kept[at] = replace(kept[at], duration_s=min(kept[at].duration_s, note.onset_s - kept[at].onset_s - 0.01))
        latest[note.midi] = len(kept)
        kept.append(note)
    return kept

"""Turn the ornaments that a MIDI file plays out, note by note, back into signs on the notes that they adorn."""

from bisect import bisect_left
from collections.abc import Iterator

from livecoach.formats.midi.notes import Sounded, on_grid

_QUICK_QUARTERS, _QUICK_S = 0.19, 0.085
"""An ornament's note is no longer than a triplet semiquaver, or else no longer than this many seconds. Chosen."""
_GRACE_QUARTERS, _GRACE_S = 0.11, 0.1
"""A gracenote is shorter than a demisemiquaver.

It is also briefer than `_GRACE_S`, unless it leads to a note off the grid. Chosen.
"""
_STEP, _WIDEST_STEP = 2, 3
"""The semitones in a step of the scale. A minor scale has the wider step."""
_FEWEST_IN_A_TRILL = 4
_LONGER = 1.5
"""A turn or mordent comes to rest on a note this many times as long as its others. Chosen."""
_ROLL_QUARTERS, _SAME_QUARTERS = 0.14, 0.02
"""The longest gap between a rolled chord's notes, and the distance within which two places are the same. Chosen."""
_MOST_FOLLOWERS = 8
_SHAPES = {
    "=-": ("mordent",), "=+": ("inverted", "mordent"), "+=-": ("turn",), "=+=-": ("turn",), "-=+": ("inverted", "turn"),
}  # fmt: skip
"""Each ornament's marks, by whether its notes are above (+), on (=) or below (-) the note that they rest on."""
_MOST_IN_A_TURN = 5


def as_signs(notes: list[Sounded]) -> list[Sounded]:
    """Replace one hand's played-out ornaments with signs. The notes come, and are returned, in order of start."""
    _gather_rolled_chords(notes)
    spent: set[Sounded] = set()
    for run in _runs(sorted(notes, key=lambda note: note.start)):
        at = 0
        while at < len(run):
            count = _trill(run, at) or _turn_or_mordent(run, at)
            spent.update(run[at + 1 : at + count])
            at += count or 1
        spent.update(_graces([note for note in run if note not in spent]))
    return sorted((note for note in notes if note not in spent), key=lambda note: (note.start, note.midi))


def _gather_rolled_chords(notes: list[Sounded]) -> None:
    """Give each rolled chord one start and an arpeggio sign. Its keys go down in turn, and come up together."""
    chords: list[list[Sounded]] = []
    for note in notes:
        for chord in chords[-_MOST_FOLLOWERS:]:
            last = chord[-1]
            is_next = _SAME_QUARTERS < note.start - last.start <= _ROLL_QUARTERS
            if is_next and abs(note.end - last.end) <= _SAME_QUARTERS and abs(note.midi - last.midi) > _STEP:
                chord.append(note)
                break
        else:
            chords.append([note])
    for chord in chords:
        if len(chord) > 2 or on_grid(chord[-1].start) is None:
            for note in chord if len(chord) > 1 else ():
                note.start, note.marks = chord[0].start, ("arpeggio",)


def _is_quick(quarters: float, note: Sounded) -> bool:
    return quarters <= _QUICK_QUARTERS or quarters * note.quarter_s <= _QUICK_S


def _runs(notes: list[Sounded]) -> Iterator[list[Sounded]]:
    """Yield each line of quick notes, with the note that it leads to. A line goes on to the nearest pitch."""
    starts, taken = [note.start for note in notes], set[Sounded]()
    for note in notes:
        run = [note]
        while note not in taken and _is_quick(note.quarters, note):
            taken.add(note)
            first = bisect_left(starts, max(note.start + note.quarters / 2, note.start + 1e-3))
            near = [
                each
                for each in notes[first : first + _MOST_FOLLOWERS]
                if each.start <= note.end + max(_SAME_QUARTERS, note.quarters / 2) and each not in taken
            ]
            if near:
                run.append(note := _nearest(near, note))
        if len(run) > 1:
            taken.add(note)
            yield run


def _nearest(near: list[Sounded], note: Sounded) -> Sounded:
    soonest = (each for each in near if each.start <= max(near[0].start, note.end) + _SAME_QUARTERS)
    return min(soonest, key=lambda each: abs(each.midi - note.midi))


def _are_quick(run: list[Sounded], at: int, count: int) -> bool:
    """Whether `count` notes from `at` are quick.

    The gaps between them decide, since staccato semiquavers are short too.
    """
    return all(_is_quick(b.start - a.start, a) for a, b in zip(run[at : at + count], run[at + 1 : at + count]))


def _trill(run: list[Sounded], at: int) -> int:
    """Return how many notes a trill takes from `at`, or 0. Its first note is changed to stand for them all."""
    pair = [note.midi for note in run[at : at + 2]]
    if len(pair) < 2 or not 0 < abs(pair[0] - pair[1]) <= _STEP:
        return 0
    count = 1
    while at + count < len(run) and run[at + count].midi == pair[count % 2] and _are_quick(run, at + count - 1, 2):
        count += 1
    last, step = run[at + count - 1], run[at + 1].start - run[at].start
    # The same key may be the next written note. It is, if it falls on the beat that the trill was leading to.
    if count > 1 and last.quarters > _LONGER * step and _is_on_a_beat(last.start, since=run[at].start):
        count -= 1
    if count < _FEWEST_IN_A_TRILL:
        return 0
    _stand_for(run[at : at + count], min(pair), ("trill",))
    return count


def _is_on_a_beat(place: float, since: float) -> bool:
    unit = 0.5 if place - since > 0.3 else 0.25
    return abs(place - round(place / unit) * unit) <= _SAME_QUARTERS


def _turn_or_mordent(run: list[Sounded], at: int) -> int:
    """Return how many notes a turn or mordent takes from `at`, or 0.

    Its first note is changed to stand for them all. Among notes that are as quick, the same shapes are only
    passage-work.
    """
    slower = _LONGER * run[at].quarters
    if at > 1 and run[at - 1].quarters < slower:
        return 0
    for count in range(min(_MOST_IN_A_TURN, len(run) - at), 2, -1):
        *quick, main = run[at : at + count]
        stands_out = any(note.quarters >= slower for note in run[at + count - 1 :][: 2 if count > 3 else 1])
        leads_in = _is_on_a_beat(main.start, since=0.0) and not _is_on_a_beat(run[at].start, since=0.0)
        is_whole = main.quarters >= slower or run[at].quarters < _GRACE_QUARTERS
        steps = [note.midi - main.midi for note in quick]
        shape = "".join("?" if abs(step) > _WIDEST_STEP else "=+-"[(step > 0) - (step < 0)] for step in steps)
        if shape in _SHAPES and stands_out and is_whole and not leads_in and _are_quick(run, at, count):
            _stand_for([*quick, main], main.midi, _SHAPES[shape])
            return count
    return 0


def _stand_for(notes: list[Sounded], midi: int, marks: tuple[str, ...]) -> None:
    notes[0].end, notes[0].midi, notes[0].marks = notes[-1].end, midi, marks


def _graces(run: list[Sounded]) -> list[Sounded]:
    """Give a run's very short notes to the longer one after them, which takes their place if they were on the beat."""
    spent, waiting = list[Sounded](), list[Sounded]()
    for note, following in zip(run, [*run[1:], None]):
        gap = following.start - note.start if following else _GRACE_QUARTERS
        is_short = gap < _GRACE_QUARTERS and (gap * note.quarter_s < _GRACE_S or on_grid(note.start + gap) is None)
        if is_short and not note.marks:
            waiting.append(note)
        elif waiting:
            note.graces = tuple(grace.midi for grace in waiting)
            if len(waiting) >= _MOST_IN_A_TURN:  # a cadenza, of which programs play only what they have time for
                note.marks = (*note.marks, "optional graces")
            note.start = min(note.start, waiting[0].start, key=_awkwardness)
            spent, waiting = spent + waiting, []
    return spent


def _awkwardness(place: float) -> int:
    """The parts that a quarter must be cut into, for a note to fall here."""
    grids = (1, 2, 4, 3, 8, 6, 16)
    return next((parts for parts in grids if abs(place - round(place * parts) / parts) <= _SAME_QUARTERS / 2), 99)

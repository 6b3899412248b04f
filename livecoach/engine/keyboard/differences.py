"""Read the follower's steps as differences from the score: keys wrong, extra or left out, leaps, hands astray."""

from bisect import bisect_left
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, islice, takewhile
from operator import itemgetter

from livecoach.engine.keyboard.alignment import Step, is_pause
from livecoach.engine.keyboard.follower_parameters import TROUBLE_COST
from livecoach.engine.keyboard.score import BEFORE_THE_TOP, Moment, Target
from livecoach.engine.keyboard.voices import KeyPress
from livecoach.events import ExtraKey, Leap, MissedKeys, Shifted, WrittenKey, WrongKey
from livecoach.music.note import ROUNDING_QUARTERS
from livecoach.music.tune import Tune

NOTES_AROUND = 5
"""How many notes on each side of a difference are looked at. Chosen."""
FEWEST_IN_PLACE, SHARE_IN_PLACE = 3, 0.6
"""The place is beyond doubt only if this many, and this share, of the notes around are in their places. Chosen."""
NOTES_BEFORE_A_JUMP = 2
"""Up to this many notes out of place just before a jump may be the player feeling for the new place. Chosen."""
TWIN_S = 0.35
"""If one key is struck twice within this time, there is no telling which stroke was meant. Chosen."""
MISPLACED_QUARTERS = 1.0
"""An extra key is only out of its time if the score has it, unplayed, within this many quarters. Chosen."""
BLUR_TROUBLES, BLUR_NOTE_S = 2, 0.13
"""A slip is not named among BLUR_TROUBLES costly notes, if notes average less than BLUR_NOTE_S apart. Chosen."""
FEWEST_SHIFTED_NOTES, FEWEST_STRAYING_NOTES, SHIFT_LOOKS_BACK = 6, 12, 80
"""It takes FEWEST_SHIFTED_NOTES to be sure that a hand is in the wrong octave.

It takes FEWEST_STRAYING_NOTES if the hand was lately in the right octave, or is out by another interval. Earlier notes
are looked for among the last SHIFT_LOOKS_BACK. Chosen.
"""
FEWEST_LEAPT_NOTES = 2
"""Passing over a bar with fewer notes than this is only a missed note, and not a leap. Chosen."""
PRACTISING_NOTES = 16
"""For this many notes after going back, going ahead is no fault. Chosen."""


@dataclass(slots=True)
class Keyed:
    """A key that was played, and what it was."""

    press: KeyPress
    step: Step


def is_sure(note: Keyed, before: Sequence[Keyed], after: Sequence[Keyed]) -> bool:
    """Whether the notes round about leave no doubt of what this one was. `before` has the latest first."""
    around = [*islice(before, NOTES_AROUND), *after[:NOTES_AROUND]]
    astray = [each for each in around if each.step.how != "match" and not _keeps_the_place(each)]
    if len(before) < FEWEST_IN_PLACE and note.step.how == "match" and not astray and note.step.price < TROUBLE_COST:
        return all(each.step.how == "match" for each in before)  # it has begun just as written, however slowly
    if len(around) - len(astray) < max(FEWEST_IN_PLACE, SHARE_IN_PLACE * len(around)):
        return False
    if note.step.is_in_place:
        return True
    if any(each.step.how == "jump" for each in after[:NOTES_BEFORE_A_JUMP]):
        return False
    return not (
        _has_twin(note, around) or _is_misplaced(note, [*islice(before, NOTES_AROUND), *after]) or _is_in_a_blur(around)
    )


def _keeps_the_place(note: Keyed) -> bool:
    return note.step.is_in_place or note.step.is_near_miss(note.press.midi)


def _has_twin(note: Keyed, around: Sequence[Keyed]) -> bool:
    press = note.press
    return note.step.how != "again" and any(
        each.press.midi == press.midi and abs(each.press.onset_s - press.onset_s) < TWIN_S and each.step.is_in_place
        for each in around
    )


def _is_in_a_blur(around: Sequence[Keyed]) -> bool:
    """Whether the notes come too thick, with too many slips, to say which stood for which."""
    onsets_s = [each.press.onset_s for each in around]
    troubles = sum(each.step.price > TROUBLE_COST and not each.step.is_near_miss(each.press.midi) for each in around)
    return troubles >= BLUR_TROUBLES and max(onsets_s) - min(onsets_s) < BLUR_NOTE_S * len(around)


def _is_misplaced(note: Keyed, around: Sequence[Keyed]) -> bool:
    step, played = note.step, {each.step.target for each in around}
    numbers, targets = step.reading.places(note.press.midi)
    ahead = bisect_left(numbers, step.moment.targets_so_far)
    nearest = [target for target in targets[max(0, ahead - 1) : ahead + 1] if target not in played]
    moments = step.reading.line.moments
    return any(
        abs(moments[target.moment].start - step.moment.start) <= MISPLACED_QUARTERS
        and (target.moment > step.moment.number or step.awaits(target))
        for target in nearest
    )


def shifted(note: Keyed, before: Sequence[Keyed], after: Sequence[Keyed]) -> Shifted | None:
    """Measure the shift of a hand that is away from where it is written, if enough notes show it to be sure."""
    reading = note.step.reading

    def of_those_hands(notes: Iterable[Keyed]) -> Iterator[tuple[KeyPress, Target, bool]]:
        for each in notes:
            if (step := each.step).target and step.is_in_place and reading.shifts[step.target.hand]:
                yield each.press, step.target, step.reading.shifts == reading.shifts

    earlier = [*islice(of_those_hands(chain([note], islice(before, SHIFT_LOOKS_BACK))), FEWEST_STRAYING_NOTES)]
    astray = [*takewhile(itemgetter(2), earlier)]
    is_likely = len(earlier) - len(astray) < FEWEST_IN_PLACE and not reading.is_transposed
    fewest = FEWEST_SHIFTED_NOTES if is_likely else FEWEST_STRAYING_NOTES
    if not astray or len(astray) + len([*takewhile(itemgetter(2), of_those_hands(after))]) < fewest:
        return None
    first, target, _ = astray[-1]
    semitones = {hand: shift for hand, shift in reading.shifts.items() if reading.line.hand in (None, hand)}
    return Shifted(first.onset_s, target.index, semitones)


def wrong_or_extra(note: Keyed, before: Sequence[Keyed], after: Sequence[Keyed]) -> list[WrongKey | ExtraKey]:
    """Measure a key as wrong or extra. If its hand is shifted, the shift is taken off the key's pitch."""
    press, (target, shifts) = note.press, (note.step.target, note.step.reading.shifts)
    if note.step.how == "wrong" and target:
        return [WrongKey(press.onset_s, press.midi - shifts[target.hand], _written(target))]
    around = [*islice(before, NOTES_AROUND), *after[:NOTES_AROUND]]
    placed = [each.step.target for each in around if each.step.target]
    if note.step.how != "extra" or press.brushed or _is_stutter(note, before, after):
        return []
    beside = min(placed, key=lambda each: abs(each.midi + shifts[each.hand] - press.midi))
    reached = (note.step.moment.targets or placed)[-1]
    return [ExtraKey(press.onset_s, press.midi - shifts[beside.hand], press.certainty, reached.index, beside.index)]


def _is_stutter(note: Keyed, before: Sequence[Keyed], after: Sequence[Keyed]) -> bool:
    """Whether the player has gone back by only a note or two, and is coming forward again."""
    lately = {each.press.midi for each in islice(before, 2 * NOTES_AROUND) if each.step.is_in_place}
    spare = [note, *takewhile(lambda each: each.step.target is None, after)]
    return spare[-1].step.how == "again" and all(each.press.midi in lately for each in spare)


def left_out(
    note: Keyed, last: Keyed, around: Sequence[Keyed], tune: Tune, *, counted: bool
) -> list[MissedKeys | Leap]:
    """Measure what was passed over on the way to a new moment.

    If `counted`, the keys missing from the last moment have been reported already.
    """
    step, origin, time_s = note.step, last.step, note.press.onset_s
    if origin.moment.number == BEFORE_THE_TOP or step.reading.line is not origin.reading.line:
        return []
    if (passed := _passed(step, origin)) is None:
        return []
    paused = is_pause(origin, time_s - last.press.onset_s)
    if passed and _is_leap(passed, step, tune):
        indexes = (each.targets[0].index for each in (passed[0], passed[-1], step.moment))
        return [Leap(time_s, *indexes)] if not paused and _was_playing_through(origin) else []
    if step.how == "jump" and paused:
        return []
    later = _missed(time_s, [target for moment in passed for target in moment.targets], around)
    return [*later] if counted else [*unfinished(last, around), *later]


def unfinished(last: Keyed, around: Sequence[Keyed]) -> list[MissedKeys]:
    """The keys of a moment that were not played. `last` is the last key that was played in it."""
    step = last.step
    return _missed(step.reached_s, [target for target in step.moment.targets if step.awaits(target)], around)


def _missed(time_s: float, targets: Sequence[Target], around: Sequence[Keyed]) -> list[MissedKeys]:
    if not (wanted := [target for target in targets if not target.optional]):
        return []
    played, reading = {each.step.target for each in around}, around[0].step.reading
    spare = {each.press.midi for each in around if each.step.target is None}
    missed = [_written(each) for each in wanted if each not in played and reading.key_for(each) not in spare]
    return [MissedKeys(time_s, tuple(missed))] if missed else []


def _passed(step: Step, origin: Step) -> list[Moment] | None:
    """The moments between two steps, by the shortest way through the repeats. None if the player went back."""
    line, here, there, moments = step.reading.line, origin.moment, step.moment, step.reading.line.moments
    if turn := step.turn:
        return moments[here.number + 1 : turn.leaves.number + 1] + moments[turn.joins.number + 1 : there.number]
    if step.how != "jump":
        return moments[here.number + 1 : there.number]
    if there.on_page <= here.on_page:
        return None
    ways = [(a.number, b.number) for a in line.times[here.on_page] for b in line.times[there.on_page]]
    start, end = min((way for way in ways if way[0] < way[1]), key=lambda way: way[1] - way[0])
    return moments[start + 1 : end]


def _is_leap(passed: list[Moment], step: Step, tune: Tune) -> bool:
    moments = step.reading.line.moments
    quarters = moments[min(passed[-1].number + 1, len(moments) - 1)].start - passed[0].start
    if quarters < tune.bars[tune.order[passed[0].step]].quarters - ROUNDING_QUARTERS:
        return False
    return sum(not target.optional for moment in passed for target in moment.targets) >= FEWEST_LEAPT_NOTES


def _was_playing_through(step: Step) -> bool:
    """Someone who has hardly begun, or has just gone back, is practising, and free to go on from where they like."""
    in_place = 0
    for _ in range(PRACTISING_NOTES):
        if not (before := step.before):
            break
        if step.how == "jump" and step.moment.start < before.moment.start:
            return False
        in_place, step = in_place + step.is_in_place, before
    return in_place >= FEWEST_IN_PLACE


def _written(target: Target) -> WrittenKey:
    return WrittenKey(target.index, target.midi, target.grace)

"""Narmour's implication-realization model: what each three notes do, and how far a note closes a gesture."""

_SMALL = 5
"""An interval of more than this many semitones is a leap."""


def label(first: int, second: int) -> str:
    """The structure made by two successive intervals."""
    turns = first * second < 0 or (first == 0) != (second == 0)
    if first == second == 0:
        return "D"
    if first == -second:
        return "ID"
    if abs(first) <= _SMALL:
        if abs(second) <= _SMALL or abs(abs(second) - abs(first)) <= 2:
            return "IP" if turns else "P"
        return "VR" if turns else "VP"
    if abs(second) < abs(first) - 2:
        return "R" if turns else "IR"
    return "VR" if turns else "P"


def closure(first: int, second: int, lengthening: float, strength: float, rest_follows: bool) -> float:
    """Rate from 0 to 1 how far the note after two intervals closes a gesture.

    `lengthening` is that note's length over the length of the note before.
    """
    signs = (first * second < 0, abs(first) > _SMALL >= abs(second), lengthening >= 1.5, strength, rest_follows)
    return sum(signs) / len(signs)

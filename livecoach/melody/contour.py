"""The contour of a melody."""


def parsons(pitches: list[int]) -> str:
    """The contour as up, down and repeat."""
    return "*" + "".join("U" if b > a else "D" if b < a else "R" for a, b in zip(pitches, pitches[1:]))


def five_level(pitches: list[int]) -> list[str]:
    """The contour, telling steps of one or two semitones from leaps."""
    steps = (b - a for a, b in zip(pitches, pitches[1:]))
    return [("+" if step > 0 else "-") * (1 + (abs(step) > 2)) if step else "0" for step in steps]

"""Tell a tune's title from the other words that are printed over it."""

import re

_KINDS = (
    "march|marche|quickstep|retreat|strathspey|reel|jig|hornpipe|air|aire|lament|hymn|song|waltz|polka|piobaireachd"
    "|pibroch|piob|schottische|mazurka|anthem|carol|lullaby|dance|salute|medley|set|msr|suite|barndance"
)
_QUALIFIERS = (
    "slow|quick|fast|slip|double|single|competition|funeral|regimental|irish|gaelic|scottish|breton|country|highland"
    "|trad|traditional|two|three|four|six|parts?|parted|time|tempo|bpm|in|and|or|step|a"
)
_KIND = re.compile(rf"(?:{_KINDS})(?:e?s)?")
_EXERCISE = re.compile(r"exc?ercises?")
_QUALIFIER = re.compile(_QUALIFIERS)
_UNFILLED = re.compile(r"(?:tune )?(?:title|type|name)|untitled|composer(?: arranger)?|converted from.*|")
_HARMONY = re.compile(
    r"(?:\d?(?:st|nd|rd) |first |second |third )?(?:seconds|thirds|nds|rds|harmony|harmonies|counter ?melody|descant)"
)
_CREDIT = re.compile(r"trad(?:itional)?|anon(?:ymous)?|unknown|(?:arr|arranged|composed|setting)\b.*")


def _letters(text: str) -> str:
    return " ".join(re.findall(r"[^\W\d_]+", text.casefold()))


def is_kind(text: str) -> bool:
    """Whether the text says only what sort of tune this is, as "6/8 Slow March" does."""
    words = [word for word in _letters(text).split() if not _QUALIFIER.fullmatch(word)]
    return bool(words) and (all(map(_KIND.fullmatch, words)) or bool(_EXERCISE.fullmatch(" ".join(words))))


def is_unfilled(text: str) -> bool:
    """Whether the text is blank, or is a placeholder that a program left there."""
    return not re.search(r"\d", text) and bool(_UNFILLED.fullmatch(_letters(text)))


def is_harmony(text: str) -> bool:
    """Whether the text names a part that goes with a melody, as "Seconds" does."""
    return bool(_HARMONY.fullmatch(_letters(text)))


def is_title(text: str) -> bool:
    """Whether the text could be the name of a tune, and is not plainly something else."""
    return not (is_kind(text) or is_unfilled(text) or is_harmony(text) or _CREDIT.fullmatch(_letters(text)))


def with_voice(title: str, voice: str) -> str:
    return f"{title} ({voice})"


def voice_in(title: str, melody: str) -> str | None:
    """The voice's name if `title` is `melody` with a voice in brackets, as in "Tune (Seconds)". Otherwise None."""
    return title[len(melody) + 2 : -1] if title.startswith(f"{melody} (") and title.endswith(")") else None

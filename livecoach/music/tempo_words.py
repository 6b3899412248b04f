"""What the words over a staff say about tempo, in Italian, German, French and English."""

import re
import unicodedata
from typing import Literal

TempoKind = Literal[
    "tempo", "ritardando", "accelerando", "slower", "faster", "a tempo", "tempo primo", "free", "end", "pause"
]
"""A mark gives a new steady tempo, a gradual change, a sudden change or a return to tempo.

Or it is "free" (rubato or a cadenza), "end" (where the dashes after a gradual change stop) or "pause" (a fermata over a
rest or a barline).
"""

_USUAL_BPM = {
    "grave": 40, "largo|breit": 48, "lento|lent|langsam|slow|slowly": 54, "adagio": 58, "larghetto": 60,
    "adagietto": 68, "andante|gehend|walking|ruhig": 78, "andantino": 86, "maestoso": 84,
    "moderato|modere|massig|moderate|moderately": 100, "allegretto": 110, "tempo di \\w+": 116,
    "allegro|schnell|rasch|bewegt|anime|vite|fast|quickly|brightly": 132, "vivace|vivo|vif|lebhaft|lively": 152,
    "presto": 176, "prestissimo|vivacissimo": 200,
}  # fmt: skip
"""Each word's usual tempo in crotchets a minute, within the ranges marked on metronomes. Chosen."""
_SPEEDS = [(re.compile(rf"\b(?:{words})\b"), bpm) for words, bpm in _USUAL_BPM.items()]
_MIDDLING_BPM = 100
_TEMPERED, _HEIGHTENED = 0.85, 1.2
"""What "non troppo" and "molto" do to a word's distance from the middling tempo. Chosen."""

_CHANGES: dict[TempoKind, str] = {
    "tempo primo": r"tempo (?:i|1|1o|1mo|imo|primo)|(?:1o|1er|primo|erstes) (?:tempo|mouv\w*|zeitmass)|come prima",
    "a tempo": r"a tempo|in tempo|atempo|au mouv\w*|im (?:tempo|takt|zeitmass)|in time|^tempo$",
    "ritardando": r"rit|ritar\w*|rall\w*|allarg\w*|slentando|calando|smorz\w*|morendo|mancando|perdendo\w*|cedez"
    r"|en (?:retenant|ralentissant|cedant)|langsamer werdend?|zuruckhaltend|zogernd|slowing|slow down|getting slower",
    "accelerando": r"accel\w*|string|stringendo|affrett\w*|incalzando|animando|en (?:animant|pressant|serrant)"
    r"|pressez|serrez|schneller werdend?|beschleunig\w*|drangend|speeding|speed up|getting faster",
    "slower": r"riten\w*|meno (?:mosso|allegro|vivo|presto|moto)|piu (?:lento|adagio|largo|tranquillo|sostenuto)"
    r"|plus lent|moins vite|retenu|langsamer|ruhiger|slower",
    "faster": r"piu (?:mosso|allegro|vivo|presto|moto|animato)|stretto|doppio movimento|plus (?:vite|anime|vif)"
    r"|schneller|rascher|bewegter|lebhafter|faster",
    "free": r"rubato|cadenza|ad lib\w*|a piacere|senza (?:tempo|misura)|recit\w*|liberamente|freely",
}
_PATTERNS = {kind: re.compile(rf"\b(?:{words})\b") for kind, words in _CHANGES.items()}
_DENIED = re.compile(r"\b(?:senza|non|no|sans|ohne|nicht|without|dont) (?:rit|rall|accel|string|rubato|slow|press)\w*")


def _plain(words: str) -> str:
    letters = "".join(c for c in unicodedata.normalize("NFKD", words.casefold()) if not unicodedata.combining(c))
    return _DENIED.sub("", " ".join(re.findall(r"[^\W_]+", re.sub("['’]", "", letters))))


def kind_of(words: str) -> TempoKind | None:
    """The kind of tempo mark that some words make, or None if they say nothing of tempo."""
    text = _plain(words)
    change = next((kind for kind, pattern in _PATTERNS.items() if pattern.search(text)), None)
    if change in (None, "free") and usual_bpm(words):
        return "tempo"
    return change


def usual_bpm(words: str) -> float | None:
    """The usual tempo for a heading, if it names one. "Allegro moderato" lies between the tempos of its two words."""
    text = _plain(words)
    if not (named := [bpm for pattern, bpm in _SPEEDS if pattern.search(text)]):
        return None
    ratio = sum(named) / len(named) / _MIDDLING_BPM
    tempered = re.search(r"\b(?:non (?:troppo|tanto)|poco|nicht|etwas|assez|not too)\b", text)
    return float(round(_MIDDLING_BPM * ratio ** (_TEMPERED if tempered else _HEIGHTENED if degree(words) > 1 else 1)))


def degree(words: str) -> float:
    """How strongly a change is asked for: 1, or half as much for "poco", or half as much again for "molto"."""
    text = _plain(words).replace("poco a poco", "")
    if re.search(r"\b(?:molto|assai|sehr|viel|tres|very|much)\b", text):
        return 1.5
    return 0.5 if re.search(r"\b(?:poco|pochiss\w*|etwas|peu|little|slightly)\b", text) else 1.0


def is_long(words: str) -> bool:
    """Whether a gradual change is meant to go on for many bars."""
    return bool(re.search(r"poco a poco|peu a peu|nach und nach|gradually|sempre|al fine|la fin\b", _plain(words)))

"""The title, type and composer among the texts over a BWW tune. Typists choose a field for its place on the page."""

from collections.abc import Sequence
from typing import NamedTuple

from livecoach.music import titles

TITLE, KIND, COMPOSER = "T", "Y", "M"
_TITLE_POINTS = 16
"""The program's own size for a title."""
_MOST_WORDS_IN_A_KIND = 2


class Text(NamedTuple):
    role: str
    words: str
    centred: bool = False
    points: int = 0

    @classmethod
    def of(cls, role: str, words: str, style: str) -> "Text":
        """Make a Text from a BWW text field. `style` is the rest of its list: alignment, x, y, font, size and more."""
        alignment, _, _, _, size, *_ = [*(each.strip() for each in style.split(",")), *[""] * 4]
        return cls(role, words.strip(), alignment.upper() == "C", int(size[:3]) if size.isdecimal() else 0)

    def looks_like(self, other: "Text") -> bool:
        return self._replace(words="") == other._replace(words="")


class Heading(NamedTuple):
    title: Text | None
    kind: str
    composer: str


def heading(texts: Sequence[Text]) -> Heading:
    texts = [text for text in texts if not titles.is_unfilled(text.words)]
    title = _title(texts)
    rest = [text for text in texts if text is not title]
    kinds = [text for text in rest if text.role == KIND]
    if title and title.role != TITLE:
        kinds = [text for text in rest if text.role == TITLE] + kinds
    kinds += [text for text in rest if text.role in (TITLE, COMPOSER) and titles.is_kind(text.words)]
    kind = next(iter(kinds), None)
    composer = next((text.words for text in rest if text.role == COMPOSER and text is not kind), "")
    return Heading(title, kind.words if kind else "", composer)


def opens_a_tune(texts: Sequence[Text], last_title: Text | None) -> bool:
    """Whether texts after some music begin a new tune: one is in the title's field, or is set like the last title."""
    if any(text.role == TITLE and text.words for text in texts):
        return True
    return last_title is not None and any(text.looks_like(last_title) and titles.is_title(text.words) for text in texts)


def _title(texts: list[Text]) -> Text | None:
    named = [text for text in texts if titles.is_title(text.words)]
    in_place = next((text for text in named if text.role == TITLE), None)
    as_kind = next((text for text in named if text.role == KIND), None)
    if in_place and as_kind and _is_set_as_a_kind(in_place, beside=as_kind):
        return as_kind
    marked = next((text for text in texts if text.role == TITLE), None)
    if in_place or (marked and titles.is_harmony(marked.words)):
        return in_place or marked
    prominent = (text for text in named if text.points >= _TITLE_POINTS or (text.centred and marked))
    return as_kind or max(prominent, key=lambda text: text.points, default=marked)


def _is_set_as_a_kind(text: Text, beside: Text) -> bool:
    """Whether a text looks like a tune type that we do not know by name.

    Such a text is a word or two, set small and to one side of something large and central.
    """
    small = text.points < _TITLE_POINTS <= beside.points
    return small and beside.centred and not text.centred and len(text.words.split()) <= _MOST_WORDS_IN_A_KIND

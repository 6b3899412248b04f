"""What the schemas share: a few types, and the way from JSON to a schema and back."""

import json
import re
from typing import Any, Literal, TypeVar

import msgspec

T = TypeVar("T")

Number = int | float
"""A number is kept as it was written. 4 and 4.0 are different text, so they give a document different hashes."""

StoredInstrument = Literal["pipes", "keyboard", "melody"]
StoredStrictness = Literal["gentle", "normal", "strict"]
StoredPlacement = Literal["taught", "on", "before"]


def parse(text: str | bytes, schema: type[T]) -> T:
    """Pass over unknown keys, and take 60.0 for 60. What does not fit is a ValueError in plain words."""
    try:
        return msgspec.json.decode(text, type=schema, strict=False)
    except msgspec.DecodeError:
        data = json.loads(text)  # slower, but it takes NaN, which it also writes, and says on which line a fault is
    try:
        return msgspec.convert(data, schema, strict=False)
    except msgspec.ValidationError as error:
        raise ValueError(_in_plain_words(str(error), data)) from None


def _in_plain_words(complaint: str, data: Any) -> str:
    if missing := re.match(r"Object missing required field `(\w+)`", complaint):
        return f"it has no '{missing[1]}'"
    place = re.search(r"`\$\.(\w+)[^`]*`$", complaint)
    if not place:
        return "it is not laid out as livecoach writes it"
    key = place[1]
    if isinstance(data[key], list | dict):
        return f"a value under {key} is of the wrong kind or out of range"
    return f"{key} cannot be {data[key]!r}"


def plain(stored: msgspec.Struct) -> Any:
    """Convert to dicts and sequences for `json.dumps`, whose way of writing numbers the stored hashes depend on."""
    return msgspec.to_builtins(stored, enc_hook=_from_numpy)


def _from_numpy(number: Any) -> Number:
    return number.item()

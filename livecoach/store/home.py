"""Where stored data lives, and how its versioned JSON files are read and written."""

import json
import os
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

from msgspec import Struct
from platformdirs import user_data_path

from livecoach import files, limits
from livecoach.errors import DamagedError, FileError, StoreError
from livecoach.store.schemas.common import parse, plain

S = TypeVar("S")
T = TypeVar("T")


class _Header(Struct):
    """All that can be relied on in a file from another release."""

    format: Any


def home() -> Path:
    return files.typed_path(os.environ.get("LIVECOACH_HOME") or str(user_data_path("livecoach", appauthor=False)))


def feedback_copy_path(session: int) -> Path:
    return home() / "cache" / f"session-{session}.feedback"


def too_new(path: Path) -> StoreError:
    return StoreError(f"{path} was written by a newer livecoach and was left untouched. Upgrade livecoach to open it.")


def set_aside(path: Path, companions: tuple[str, ...] = ()) -> Path:
    """Rename a damaged file, with any files that go with it, to a name that is not in use."""
    aside = next(p for n in range(1, 10**6) if not (p := path.with_name(f"{path.name}.damaged-{n}")).exists())
    try:
        for ending in ("", *companions):
            if (source := Path(f"{path}{ending}")).exists():
                source.rename(f"{aside}{ending}")
    except OSError as error:
        raise StoreError(
            f"{path} is damaged and cannot be set aside: {error.strerror}. Close whatever has it open."
        ) from None
    return aside


def read_document(path: Path, newest: int, schema: type[S], build: Callable[[S], T]) -> T:
    """Open a versioned JSON file. One of our own that is damaged is set aside, so that it is never written over."""
    try:
        if path.is_file() and not path.stat().st_size:
            raise ValueError("it is empty")
        text = files.decode(files.read_bytes(path, limits.JSON_BYTES), only_unicode=True)
        version = parse(text, _Header).format
        if not (isinstance(version, int) or (isinstance(version, float) and version.is_integer())):
            raise ValueError("its format is not a whole number")
        if version > newest:
            raise too_new(path)
        return build(parse(text, schema))
    except (ValueError, OverflowError, RecursionError) as error:
        causes = {
            UnicodeDecodeError: "it is not saved as UTF-8",
            OverflowError: "a number in it is too large",
            RecursionError: "it has too many brackets within brackets",
        }
        cause = files.printable(causes.get(type(error), str(error)))
        if path.parent not in (home(), home() / "profiles"):
            raise DamagedError(f"{path} is damaged ({cause}). Mend it, or make it again.") from None
        raise DamagedError(
            f"{path} is damaged ({cause}). It was kept as {set_aside(path).name}; make it again."
        ) from None


def write_document(path: Path, stored: Struct, indent: int | None = 2) -> None:
    text = json.dumps(plain(stored), indent=indent, ensure_ascii=False, separators=None if indent else (",", ":"))
    try:
        files.write_bytes(path, (text + "\n").encode(errors="replace"))
    except FileError as error:
        raise StoreError(str(error)) from None

"""Results go to stdout; warnings and progress go to stderr."""

import codecs
import errno
import json
import os
import sys
import unicodedata
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any, TypeVar

from livecoach.files import printable

if TYPE_CHECKING:
    from rich.console import Console, RenderableType

T = TypeVar("T")
_MOST_WARNINGS = 10
_LONGEST_TASK = 48
"""The most characters in a task's name, which leaves room for a bar at 80 columns."""
_STAND_INS = {
    "█": "#", "▀": "#", "▒": "=", "░": "-", "◆": "*", "●": "@", "○": "o", "✕": "x", "✓": "+", "•": "*", "·": ".",
    "▁": "1", "▂": "2", "▃": "3", "▄": "4", "▅": "5", "▆": "6", "▇": "7",
    "─": "-", "━": "=", "┄": "-", "│": "|", "┊": ":", "╵": "'", "┼": "+", "╲": "\\",
    "←": "<", "→": ">", "↑": "^", "↓": "v", "▲": "^", "▼": "v",
    "±": "~", "×": "x", "¢": "c", "’": "'", "…": ".",
}  # fmt: skip
"""Substitutes for symbols that an encoding lacks. Each is one character, so that charts still line up."""


def suit_the_encoding() -> None:
    """Print substitutes for characters that cannot be encoded.

    On Windows, output to a file or a pipe is in an eight-bit encoding such as cp1252.
    """
    codecs.register_error("stand_in", _stand_ins)
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="stand_in")


def _stand_ins(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    return "".join(map(_stand_in, error.object[error.start : error.end])), error.end


def _stand_in(character: str) -> str:
    unaccented = unicodedata.normalize("NFKD", character)[0]
    return _STAND_INS.get(character, unaccented if unaccented.isascii() else "?")


def has_reader_left(error: OSError) -> bool:
    """Return whether the error means a closed pipe.

    Windows reports that as an invalid argument, as it does a bad file name, but names no file.
    """
    is_windows_pipe = sys.platform == "win32" and error.errno == errno.EINVAL and not error.filename
    return isinstance(error, BrokenPipeError) or is_windows_pipe


@contextmanager
def _reader_may_leave() -> Iterator[None]:
    """`livecoach ... | head` is no error."""
    try:
        yield
    except OSError as error:
        if not has_reader_left(error):
            raise
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        sys.exit(0)


def say(text: str) -> None:
    with _reader_may_leave():
        print(text, flush=True)


def emit(data: Any) -> None:
    say(json.dumps(data))


def console(stderr: bool = False) -> "Console":
    from rich.console import Console

    return Console(stderr=stderr, markup=False, highlight=False, emoji=False)


def show(*renderables: "RenderableType") -> None:
    with (screen := console()).capture() as captured:
        for each in renderables:
            screen.print(each)
    say("\n".join(line.rstrip() for line in captured.get().splitlines()))


def warn(*texts: str) -> None:
    more = [f"and {len(texts) - _MOST_WARNINGS} more"] if len(texts) > _MOST_WARNINGS else []
    for text in (*texts[:_MOST_WARNINGS], *more):
        print(f"warning: {printable(text)}", file=sys.stderr)


def tracked(items: Sequence[T], description: str) -> Iterable[T]:
    from rich.progress import track

    return track(items, description, console=console(stderr=True), transient=True, disable=not sys.stderr.isatty())


@contextmanager
def progress_bar(description: str) -> Iterator[Callable[[float], None]]:
    """Show a bar that leaves nothing behind, if stderr is a terminal that none of our screens has taken over."""
    if not sys.stderr.isatty() or sys.stderr is not sys.__stderr__:
        yield lambda share: None
        return
    from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn, TimeRemainingColumn

    name = TextColumn("{task.description}", markup=False)
    columns = (name, BarColumn(), TaskProgressColumn(), TimeRemainingColumn())
    with Progress(*columns, console=console(stderr=True), transient=True, redirect_stdout=False) as bar:
        text = printable(description)
        task = bar.add_task(text if len(text) <= _LONGEST_TASK else f"{text[: _LONGEST_TASK - 1]}…", total=1)
        yield lambda share: bar.update(task, completed=share)


def has_screen() -> bool:
    return sys.stdin is not None and sys.stdin.isatty() and sys.stdout.isatty()

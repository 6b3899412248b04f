"""The one guard on every file that a command is told to write. It is asked before any work is done."""

import os
import re
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from livecoach import files
from livecoach.errors import FileError
from livecoach.formats.sound.content import head

if TYPE_CHECKING:
    from livecoach.library.tunes import TuneLibrary


class FileKind(NamedTuple):
    name: str
    suffixes: tuple[str, ...]
    beginning: str
    """A pattern that is found near the start of such a file."""


PAGE = FileKind("a web page", (".html", ".htm"), r"(?i)\A\s*(<!doctype html|<html)")
PRIORS = FileKind("a file of priors", (".json",), r'(?s)\A\s*\{.*"triples"')
_KINDS = (
    PAGE,
    PRIORS,
    FileKind("a MIDI file", (".mid", ".midi"), r"(?s)\A(MThd|RIFF.{1,4}RMID)"),
    FileKind("a WAV file", (".wav",), r"(?s)\ARIFF.{1,4}WAVE"),
    FileKind("an SVG picture", (".svg",), r"\A\s*(<[?!][^>]*>\s*)*<svg"),
    FileKind("a MusicXML score", (".musicxml", ".xml"), r"\A\s*(<[?!][^>]*>\s*)*<score-(part|time)wise"),
    FileKind("an ABC score", (".abc",), r"(?m)^(X:|%abc)"),
    FileKind("a BWW score", (".bww", ".bmw"), r"(?m)^(Bagpipe (Reader|Music)|&\s+sharp)"),
    FileKind("a table of notes", (".csv",), r'\A"?onset_s'),
)
"""The kinds of file that livecoach writes."""
_OTHER_SUFFIXES = (".mxl", ".flac", ".mp3", ".m4a", ".ogg", ".mp4", ".mov", ".backup", ".db")


def check(path: Path, inputs: Iterable[object], tunes: Iterable[str | None] = (), kind: FileKind | None = None) -> None:
    """Refuse to write over an input, a file of the library's, or another kind of file. Earlier output is replaced.

    `inputs` and `tunes` are as they were typed. With no `kind`, the suffix tells it.
    """
    suffix = path.suffix.lower()
    named = next((each for each in _KINDS if suffix in each.suffixes), None)
    kind = kind or named
    if os.path.exists(path):  # noqa: PTH110 (Path.exists can raise)
        from livecoach.library.tunes import TuneLibrary  # the score readers are slow to load

        library, titles = TuneLibrary(), [each for each in tunes if each]
        if any(_is_same_file(path, each) for each in (*inputs, *titles, *_files_of(titles, library)) if each):
            raise FileError(f"{path} is one of the files being read, and was left as it is. Choose another name.")
        if str(path.resolve()) in {entry.path for entry in library.entries}:
            raise FileError(f"{path} holds tunes of your library, and was left as it is. Choose another name.")
        if not path.is_file():
            raise FileError(f"{path} is a folder or a device. Name a file to write to.")
        if kind and path.stat().st_size and not _holds(path, kind):
            raise FileError(f"{path} is not {kind.name}, and was left as it is. Choose another name to write to.")
    if kind and kind != named and (named or suffix in _OTHER_SUFFIXES):
        raise FileError(f"{path} is no name for {kind.name}. End it in {kind.suffixes[0]}.")


def _is_same_file(path: Path, typed: object) -> bool:
    """Compare the files on disk and not their names, so that links and letter case hide nothing."""
    with suppress(OSError, ValueError):
        return path.samefile(files.typed_path(str(typed)))
    return False


def _files_of(titles: list[str], library: "TuneLibrary") -> set[str]:
    """Return the files that the library's tunes with these titles came from."""
    from livecoach.store.library import is_at_hand

    asked = [title for title in titles if not is_at_hand(title)]
    return {entry.path for title in asked for entry in library.search(title) if is_at_hand(entry.path)}


def _holds(path: Path, kind: FileKind) -> bool:
    start = head(path)
    return any(re.search(kind.beginning, text) for text in (start.decode("latin-1"), files.decode(start)))

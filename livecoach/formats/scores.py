"""Open a score of any supported kind."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from pathlib import Path

from livecoach import limits
from livecoach.errors import FileError
from livecoach.files import decode, printable, read_bytes
from livecoach.formats.abc import reader as abc
from livecoach.formats.bww import reader as bww
from livecoach.formats.midi import file as midi
from livecoach.formats.score.draft import ScoreFile
from livecoach.music import titles
from livecoach.music.tune import Tune


def _read_musicxml(data: bytes) -> ScoreFile:
    """Import the MusicXML reader only when it is needed. Like the MIDI reader, it is large and pipers seldom use it."""
    from livecoach.formats.musicxml import reader as musicxml

    return musicxml.read(data)


def _read_midi(data: bytes) -> ScoreFile:
    from livecoach.formats.midi import score as midi_score

    return midi_score.read(data)


_READERS: dict[str, Callable[[bytes], ScoreFile]] = {
    **dict.fromkeys((".bww", ".bmw"), lambda data: bww.read(decode(data))),
    ".abc": lambda data: abc.read(decode(data, declared=abc.charset(data))),
    **dict.fromkeys((".musicxml", ".xml", ".mxl"), _read_musicxml),
    **dict.fromkeys(midi.SUFFIXES, _read_midi),
}
_TEXT = (".bww", ".bmw", ".abc")
SUFFIXES = tuple(_READERS)


def read_score(path: Path) -> ScoreFile:
    """Read every tune in a file. There is at least one, or this raises with the cause."""
    data = read_bytes(path, limits.TEXT_SCORE_BYTES if path.suffix.lower() in _TEXT else limits.SCORE_BYTES)
    if path.suffix.lower() not in _READERS:
        raise FileError(f"{path} is not a kind of score that livecoach reads. Use BWW, ABC, MusicXML or MIDI.")
    try:
        reading = _READERS[path.suffix.lower()](data)
    except FileError as error:
        raise FileError(f"{path}: {error}") from None
    if not reading.tunes:
        raise FileError(f"{path}: no notes were found in it. Check that it is a {path.suffix} score.")
    stem = printable(path.stem)
    reading.tunes = [_titled(tune, stem) for tune in reading.tunes]
    reading.voices = [_titled(tune, stem) for tune in reading.voices]
    return reading


def _titled(tune: Tune, stem: str) -> Tune:
    """A tune with no title takes its file's name, and so does a harmony to it."""
    if not tune.title:
        return replace(tune, title=stem)
    is_bare_voice = tune.title[0] + tune.title[-1] == "()" and (tune.staves or titles.is_harmony(tune.title))
    return replace(tune, title=f"{stem} {tune.title}") if is_bare_voice else tune


def find_scores(paths: Iterable[Path]) -> Iterator[Path]:
    """The files named, and the scores anywhere under the folders named."""
    for path in paths:
        if path.is_dir():
            found = (p for p in path.rglob("*") if p.suffix.lower() in SUFFIXES and not p.name.startswith("."))
            yield from sorted(p for p in found if p.is_file())
        else:
            yield path

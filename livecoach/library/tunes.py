"""The player's tunes: the starter book and the library, found by name or by ear."""

import re
import unicodedata
import warnings
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cache, cached_property
from pathlib import Path
from typing import NamedTuple

import numpy as np

from livecoach.errors import CoachError, CoachWarning, FileError, StoreError
from livecoach.events import MelodyNoteSpan
from livecoach.files import shipped, typed_path
from livecoach.formats.score.draft import ScoreFile
from livecoach.formats.scores import SUFFIXES, find_scores, read_score
from livecoach.library import voices
from livecoach.library.ambiguity import SeveralTunes
from livecoach.melody.search import Index, Melody
from livecoach.music import titles
from livecoach.music.instruments import Instrument
from livecoach.music.passage import Passage
from livecoach.music.tune import Tune
from livecoach.store import library
from livecoach.store.library import TuneEntry

_CLOSE_ENOUGH = 78
_SHORTEST_PART, _PART_WEIGHT = 5, 0.92
"""A query needs this many letters to match only part of a title, and such a match has this weight."""
_LONGEST_PATH = 250
_QUERY_NOTES, _SHORTEST_QUERY, _LATEST_QUERY = 64, 24, 256
"""A take may open with tuning or a false start, so several stretches near its beginning are looked up."""
_MOST_MATCHES = 10


@dataclass
class Added:
    new: int = 0
    known: int = 0
    with_warnings: list[Path] = field(default_factory=list)
    skipped: list[str] = field(default_factory=list)


class TuneMatch(NamedTuple):
    entry: TuneEntry
    score: float


@cache
def starter_book() -> list[tuple[TuneEntry, Tune]]:
    found = [(path, tune) for path in find_scores([shipped("tunes")]) for tune in read_score(path).tunes]
    return [(TuneEntry(-at - 1, tune.title, tune.kind, str(path)), tune) for at, (path, tune) in enumerate(found)]


def plain(title: str) -> str:
    """A title without its accents, capitals, punctuation and articles."""
    letters = "".join(c for c in unicodedata.normalize("NFKD", title.casefold()) if not unicodedata.combining(c))
    words = re.findall(r"\w+", re.sub(r"['’]", "", letters))
    return " ".join(re.sub(r"^mc", "mac", word) for word in words if word not in ("the", "a"))


def melody_of(spans: Sequence[MelodyNoteSpan]) -> Melody:
    lengths_s = np.diff([*(span.time_s for span in spans), spans[-1].end_s])
    return Melody(np.array([span.midi for span in spans]), np.maximum(0.02, lengths_s))


class _Contents:
    """The library as it stood at one moment. Each view of it is made when it is first wanted."""

    @cached_property
    def _stored(self) -> list[TuneEntry]:
        try:
            entries = library.entries()
        except StoreError as error:
            warnings.warn(f"Only the starter book is to hand. {error}", CoachWarning, stacklevel=1)
            return []
        bearers = Counter((entry.path, entry.title) for entry in entries)
        return [_retitled(entry, is_shared=bearers[entry.path, entry.title] > 1) for entry in entries]

    @cached_property
    def entries(self) -> list[TuneEntry]:
        return [entry for entry, _ in starter_book()] + self._stored

    @cached_property
    def index(self) -> Index:
        return library.index(self._stored, [tune for _, tune in starter_book()])

    @cached_property
    def titles(self) -> list[str]:
        return [plain(entry.title) for entry in self.entries]


class TuneLibrary:
    """The starter book and the player's own tunes. One thread may search them while another adds tunes."""

    def __init__(self) -> None:
        self._contents = _Contents()

    @property
    def entries(self) -> list[TuneEntry]:
        return self._contents.entries

    def add(self, paths: Iterable[Path]) -> Added:
        added = Added()
        try:
            added.new = library.add(_read(paths, added))
        finally:
            self._contents = _Contents()
        added.known -= added.new
        return added

    def build_index(self) -> None:
        """Build the index now, so that the first search by ear need not wait for it."""
        _ = self._contents.index

    def load(self, entry: TuneEntry) -> Tune:
        return starter_book()[-entry.id - 1][1] if entry.id < 0 else _up_to_date(entry)

    def holding(self, passage: Passage) -> Tune | None:
        """Return the whole tune that a passage is from; or, if that has since been edited, the latest of its title."""
        titled = [self.load(entry) for entry in reversed(self.entries) if entry.title == passage.title]
        return max(
            titled, key=lambda tune: (tune.passage == passage, tune.passage.is_an_edition_of(passage)), default=None
        )

    def titled_as_the_start_of(self, texts: Sequence[str]) -> list[Tune]:
        """Return the tunes that some titles of excerpts or of one hand's share may have been made from."""
        starts = {
            text[:end] for text in texts for end in range(len(text) + 1) if text[end : end + 2] in ("", ", ", " (")
        }
        return [self.load(entry) for entry in self.entries if entry.title in starts]

    def search(self, text: str) -> list[TuneEntry]:
        """Return the tunes with titles like `text`, closest first. The player's setting precedes the starter book's."""
        if not (wanted := plain(text)):
            return []
        contents = self._contents
        matches = [TuneMatch(each, _closeness(wanted, title)) for title, each in zip(contents.titles, contents.entries)]
        matches.sort(key=lambda match: (-match.score, match.entry.id < 0))
        return [match.entry for match in matches if match.score >= _CLOSE_ENOUGH]

    def find(self, text: str, voice: str | None = None) -> tuple[list[Tune], list[str]]:
        """Return the tunes in the file that `text` names, or else the tune with the closest title; and any warnings."""
        path = typed_path(text)
        if path.suffix.lower() in SUFFIXES or (len(text) < _LONGEST_PATH and path.is_file()):
            score = read_score(path)
            complaints = [f"{path}: {warning}" for warning in score.warnings]
            if voice is not None:
                return _in_voice(score, voice), complaints
            return score.tunes, complaints + _other_voices(score)
        if not (found := self._called(text)):
            raise FileError(
                f"No file or tune is called {text}. `livecoach tunes list` shows the library, and `tunes add` adds"
                " to it."
            )
        if len(found) > 1:
            warnings.warn(SeveralTunes(text, found), stacklevel=1)
        tune = self.load(found[0])
        return [tune if voice is None else voices.choose(tune, self._beside(found[0], tune), voice)], []

    def _beside(self, entry: TuneEntry, tune: Tune) -> list[Tune]:
        """Return a tune's harmonies. A library made by an earlier release has none, but the tune's file may."""
        kept = [each for each in self.entries if each.path == entry.path and titles.voice_in(each.title, tune.title)]
        if not kept and library.is_at_hand(entry.path):
            with suppress(FileError):
                score = read_score(Path(entry.path))
                return score.tunes + score.voices
        return [self.load(each) for each in kept]

    def _called(self, text: str) -> list[TuneEntry]:
        """The tunes with just this title; or else with all of its words; or else with one spelt like it."""
        wanted, found = plain(text), self.search(text)
        exact = [entry for entry in found if plain(entry.title) == wanted]
        return exact or [entry for entry in found if _has_every_word(wanted, plain(entry.title))] or found

    def identify(
        self, spans: Sequence[MelodyNoteSpan], instrument: Instrument, but: Tune | None = None
    ) -> list[TuneMatch]:
        """Return the tunes that the melody surely comes from, best first, leaving out any titled as `but` is."""
        if len(spans) < 2:
            return []
        contents, scores = self._contents, defaultdict[int, float](float)
        for start in range(0, max(1, min(len(spans) - _SHORTEST_QUERY, _LATEST_QUERY)), _QUERY_NOTES):
            melody = melody_of(spans[start : start + _QUERY_NOTES])
            for match in contents.index.search(melody, transposed=not instrument.scale):
                if match.sure:
                    scores[match.tune] += match.score
        best = sorted(scores, key=scores.__getitem__, reverse=True)[:_MOST_MATCHES]
        found = (TuneMatch(contents.entries[at], scores[at]) for at in best)
        return [match for match in found if not (but and match.entry.title == but.title)]


def _in_voice(score: ScoreFile, voice: str) -> list[Tune]:
    """Return the named voice of each tune in a file that has it."""
    every, chosen, refusals = score.tunes + score.voices, [], []
    melodies = {tune.title for tune in score.tunes}
    for tune in score.tunes:
        if tune.title.rpartition(" (")[0] not in melodies:
            try:
                chosen.append(voices.choose(tune, every, voice))
            except FileError as error:
                refusals.append(error)
    if not chosen:
        raise refusals[0]
    return chosen


def _other_voices(score: ScoreFile) -> list[str]:
    tune = score.tunes[0]
    if not tune.staves or len(found := voices.voices_of(tune, score.voices)) < 2:
        return []
    taken = "All are" if len(set(tune.staves)) > 1 else "The first is"
    return [f"{tune.title} has these voices: {voices.listed(found)}. {taken} read; choose one with --voice."]


def _retitled(entry: TuneEntry, is_shared: bool) -> TuneEntry:
    """Correct a title that an earlier release misread.

    Release 0104f07 took a BWW file's first T text for the title, and gave an ABC harmony its melody's title.
    """
    suffix = Path(entry.path).suffix.lower()
    is_misread = suffix in (".bww", ".bmw") and not titles.is_title(entry.title)
    if not is_misread and not (is_shared and suffix == ".abc"):
        return entry
    with suppress(CoachError):
        tune = _up_to_date(entry)
        is_still_misread = is_misread and tune.title == entry.title
        if is_still_misread and not titles.is_harmony(tune.title) and titles.is_title(tune.kind):
            tune = replace(tune, title=tune.kind, kind="" if titles.is_unfilled(tune.title) else tune.title)
            library.replace(entry.id, tune)
        return entry._replace(title=tune.title, kind=tune.kind)
    return entry


def _up_to_date(entry: TuneEntry) -> Tune:
    """A tune that an earlier release stored is read again, if its file is at hand and still holds the same music."""
    stored = library.load(entry.id)
    if stored.original or not library.is_at_hand(entry.path):
        return stored
    try:
        tunes = read_score(Path(entry.path)).tunes
    except FileError:
        return stored
    newer = [] if stored in tunes else [tune for tune in tunes if library.supersedes(tune, stored)]
    if not newer:
        return stored
    best = max(newer, key=lambda tune: tune.title == stored.title)
    with suppress(StoreError):
        library.replace(entry.id, best)
    return best


def _read(paths: Iterable[Path], added: Added) -> Iterator[tuple[str, list[Tune]]]:
    for path in paths:
        try:
            score = read_score(path)
        except FileError as error:
            added.skipped.append(str(error))
            continue
        added.known += len(score.tunes + score.voices)
        if score.warnings:
            added.with_warnings.append(path)
        yield str(path.resolve()).encode(errors="replace").decode(), score.tunes + score.voices


def _has_every_word(wanted: str, title: str) -> bool:
    return all(word in title for word in wanted.split())


def _closeness(wanted: str, title: str) -> float:
    """Score a title out of 100 by its spelling, and add 100 if it has every word wanted."""
    from rapidfuzz import fuzz

    whole = fuzz.ratio(wanted, title)
    if _has_every_word(wanted, title):
        return 100 + whole
    if len(title) > len(wanted) >= _SHORTEST_PART:
        return max(whole, _PART_WEIGHT * fuzz.partial_ratio(wanted, title))
    return whole

"""Load the figures of a player's sessions. Any that are missing or in the old format are rebuilt here, once."""

from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import date
from functools import cached_property
from typing import NamedTuple

from livecoach.engine.config import ConfigChange
from livecoach.errors import CoachError, StoreError
from livecoach.library.tunes import TuneLibrary
from livecoach.melody.phrases import excerpt, phrases
from livecoach.music import hands
from livecoach.music.instruments import Instrument
from livecoach.music.note import Hand
from livecoach.music.passage import Passage
from livecoach.music.tune import Tune
from livecoach.practice import exercises, tutor
from livecoach.practice.digests import Digester
from livecoach.store import sessions
from livecoach.store.database import connect
from livecoach.store.schemas.digest import FORMAT, Digest, StoredLoop, StoredTuneTally, StoredWeakPhrase
from livecoach.store.schemas.passage import StoredPassage


class Dated(NamedTuple):
    day: date
    digest: Digest


def of_player(player: str, instrument: str | None = None, leave_out: int | None = None) -> list[Dated]:
    """Return a player's sittings, oldest first. The figures of a session that was cut off come from its log."""
    found, titles = [], _OldTitles()
    for number, started, digest in sessions.digests(player, instrument):
        if number != leave_out and (digest := _made_good(number, digest, titles)):
            found.append(Dated(date.fromisoformat(started[:10]), digest))
    return found


def follow_edits(sittings: Sequence[Dated], tunes: Sequence[Tune] = ()) -> None:
    """Credit what was played to an earlier edition of a tune to the one among `tunes`, or else to the latest played."""
    editions: dict[str, list[Passage]] = defaultdict(list)
    rows = [row for _, digest in reversed(sittings) for row in _rows(digest)]
    for passage in (*(tune.passage for tune in tunes), *(row.passage.value for row in rows)):
        if not any(map(passage.is_an_edition_of, editions[passage.title])):
            editions[passage.title].append(passage)
    for row in rows:
        latest = next(filter((was := row.passage.value).is_an_edition_of, editions[was.title]), was)
        row.passage = StoredPassage.of(replace(was, tune_id=latest.tune_id))


def _rows(digest: Digest) -> list[StoredTuneTally | StoredLoop | StoredWeakPhrase]:
    return [*digest.tunes, *digest.loops, *digest.phrases]


def _made_good(number: int, digest: Digest | None, titles: "_OldTitles") -> Digest | None:
    if digest and (digest.format == FORMAT or not (digest.tunes or digest.loops)):
        return digest
    with suppress(StoreError):  # a session whose log cannot be read keeps the figures that it has
        notes, entries = sessions.find(number).notes, sessions.entries(number)
        if configs := [entry.config for entry in entries if isinstance(entry, ConfigChange)]:
            if not digest:
                (digester := Digester(configs[0])).run(entries)
                digest = digester.digest()
            titles.link(digest, [config.tune for config in configs if config.tune], configs[0].instrument)
            with connect() as db:
                sessions.keep_digest(db, number, digest, notes)
    return digest


class _OldTitles:
    """Releases that kept format 1 knew music by its title alone, in their figures and their logs."""

    def __init__(self) -> None:
        self._within: dict[tuple[Passage, str], dict[str, Passage]] = {}

    @cached_property
    def _library(self) -> TuneLibrary:
        return TuneLibrary()

    def link(self, digest: Digest, logged: list[Tune], instrument: Instrument) -> None:
        """Give each row its passage. As in those releases, a title stands for the library's tune if there is one."""
        rows = _rows(digest)
        written = [tune for tunes in tutor.book(instrument) for tune in tunes] + exercises.with_fixed_notes(instrument)
        tunes = sorted(logged, key=lambda tune: -len(tune.title))  # so that a whole tune comes after its excerpts
        tunes += [hands.exercise_for(tune, hand) for tune in written for hand in Hand]
        with suppress(CoachError):
            tunes += self._library.titled_as_the_start_of(tuple(row.title for row in rows))
        known = {title: passage for tune in tunes for title, passage in self._titles_within(tune).items()}
        for row in rows:
            title = f"{row.title}, {row.phrase}" if isinstance(row, StoredWeakPhrase) else row.title
            passage, was = known.get(title, Passage(title, title)), row.passage.value
            if not was.tune_id or (was.is_a_whole_tune and not passage.is_a_whole_tune):
                row.passage = StoredPassage.of(passage)
        digest.format = FORMAT

    def _titles_within(self, tune: Tune) -> dict[str, Passage]:
        """Return the tune, each hand's share and all their phrases, under the titles that they were given then."""
        if (key := (tune.passage, tune.title)) not in self._within:
            self._within[key] = {share.title: share.passage for share in hands.shares(tune)} | {
                f"{share.title}, {'' if share.is_in_parts else 'part 1, '}{phrase.name}": excerpt(share, phrase).passage
                for share in hands.shares(tune)
                for phrase in phrases(share)
            }
        return self._within[key]

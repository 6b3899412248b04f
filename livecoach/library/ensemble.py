"""Turn the names given to --ensemble into an instrument that lists its players, and a recogniser for them."""

from collections.abc import Iterable
from dataclasses import replace
from typing import TYPE_CHECKING

from livecoach.errors import CoachError
from livecoach.music.instruments import MELODY, Instrument
from livecoach.music.log_marks import OtherNote, read_mark
from livecoach.music.note import Message, Note
from livecoach.store import templates

if TYPE_CHECKING:
    from livecoach.audio.ensemble.recogniser import EnsembleRecogniser

FEWEST_PLAYERS, MOST_PLAYERS = 2, 4
STRETCH_S, SCARCE_SHARE = 2.0, 0.25
"""A take is cut into stretches this long, and each player's notes begin in some of them.

A player is hardly heard who has under this share of the busiest player's stretches. Chosen.
"""
NEEDS_SOUND = "--ensemble tells players apart by their sound, and MIDI has none. Give it a sound recording, or --mic."


def players_in(names: str) -> tuple[str, ...]:
    return tuple(name.strip() for name in names.split(",") if name.strip())


def are_the_players(instrument: Instrument, names: str) -> bool:
    return [*map(templates.as_listed, players_in(names))] == [*map(templates.as_listed, instrument.players)]


def in_ensemble(instrument: Instrument, names: str) -> Instrument:
    players = players_in(names)
    if instrument.name != MELODY.name:
        raise CoachError(f"--ensemble works with --instrument melody, not {instrument.name}. Leave one of them out.")
    if not FEWEST_PLAYERS <= len(players) <= MOST_PLAYERS:
        raise CoachError(
            f"--ensemble takes {FEWEST_PLAYERS} to {MOST_PLAYERS} names with commas between, and yours first:"
            " --ensemble violin,clarinet,bassoon"
        )
    sounds = [templates.load(name) for name in players]
    for at, (name, sound) in enumerate(zip(players, sounds)):
        if sound in sounds[:at]:
            raise CoachError(
                f"Two players called {name} cannot be told apart. Make a profile of each alone with `livecoach fit`,"
                " and name those."
            )
    if sounds[0].chords:
        raise CoachError(f"The first player named is coached, and must play one line. Put {players[0]} later.")
    return replace(instrument, players=players)


def hardly_heard(instrument: Instrument, heard: Iterable[Note | Message]) -> list[str]:
    """Warn if a named player has next to no notes. A name that nobody plays can take another's line, and seem sure."""
    if not instrument.players:
        return []
    stretches: dict[str, set[float]] = {name: set() for name in instrument.players}
    for each in heard:
        if isinstance(each, Note):
            stretches[instrument.players[0]].add(each.onset_s // STRETCH_S)
        elif isinstance(other := read_mark(each), OtherNote):
            stretches.setdefault(other.played_by, set()).add(other.time_s // STRETCH_S)
    least = SCARCE_SHARE * max(map(len, stretches.values()))
    if not (scarce := [name for name, own in stretches.items() if len(own) < least]):
        return []
    return [
        f"Little or nothing was heard from {' and '.join(scarce)}, so the players may be mixed up. Name only those who"
        " play, and check that the bold line in the review is yours."
    ]


def recogniser(instrument: Instrument, rate: int, is_live: bool) -> "EnsembleRecogniser":
    from livecoach.audio.ensemble.recogniser import FILE_DELAY_S, LIVE_DELAY_S, EnsembleRecogniser
    from livecoach.store.note_model import ensemble_model

    players = {name: templates.load(name) for name in instrument.players}
    return EnsembleRecogniser(rate, ensemble_model(), players, LIVE_DELAY_S if is_live else FILE_DELAY_S)

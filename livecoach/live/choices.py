"""What the player can choose now. The terminal and the music stand both draw these, and add none of their own."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from livecoach.diagnosis.assessment import weak_phrases
from livecoach.errors import CoachError
from livecoach.library.tunes import TuneLibrary
from livecoach.live import commands
from livecoach.live.events import Controls
from livecoach.live.view.state import LiveState
from livecoach.melody.phrases import phrases
from livecoach.music.hands import share, titled
from livecoach.music.note import Hand
from livecoach.music.places import between
from livecoach.music.tune import Tune
from livecoach.store.library import TuneEntry

PLAN_MINUTES = (20, 10, 30, 45, 60)
"""The usual length comes first."""
PLAY_FREELY = "No tune: play freely"
_HANDS = {"Both hands": None, "The right hand alone": Hand.RIGHT, "The left hand alone": Hand.LEFT}


class Choice(NamedTuple):
    label: str
    command: Callable[[], commands.Command]
    """The command is made only once it is chosen, since that may mean reading a tune from disk."""
    about: str = ""


def tunes(library: TuneLibrary, controls: Controls, search: str = "") -> list[Choice]:
    """Offer the titles most like the `search`; or with none, all of them, the last one chosen first."""

    def follow(entry: TuneEntry) -> commands.FollowTune:
        return commands.FollowTune(library.load(entry))

    last = controls.last_tune
    entries = library.search(search) if search.strip() else sorted(library.entries, key=lambda each: each.title != last)
    found = [Choice(entry.title, partial(follow, entry), entry.kind) for entry in entries]
    if not search.strip():
        is_to_resume = not controls.tune and entries[0].title == last
        found.insert(int(is_to_resume), Choice(PLAY_FREELY, partial(commands.FollowTune, None)))
    return found


def tune_to_loop(controls: Controls) -> Tune:
    if not controls.tune:
        raise CoachError("A loop needs a tune. Choose one first.")
    return controls.tune


def hands_for_loops(controls: Controls) -> dict[str, Hand | None]:
    return _HANDS if tune_to_loop(controls).has_two_hands else {}


def loops(state: LiveState, hand: Hand | None) -> list[Choice]:
    """Offer the weakest phrase so far in this sitting, then every phrase, then the whole tune."""
    tune = share(whole := tune_to_loop(state.controls), hand)
    spans = [(each.name.capitalize(), each.first, each.last) for each in phrases(tune)]
    spans.append(("The whole tune", 0, len(tune.notes) - 1))
    found = [Choice(name, partial(loop_of, tune, first, last)) for name, first, last in spans]
    tally = state.analysis.summary.tunes.get(whole.passage)
    weakest = weak_phrases.weakest(tally) if tally else None
    if weakest and tune.passage in (whole.passage, weakest.tune.passage):
        name = titled(weakest.phrase.name, None if tune.passage.hand else weakest.tune.passage.hand)
        found.insert(0, Choice(f"Your weakest phrase: {name}", partial(commands.StartLoop, weakest.excerpt)))
    return found


def loop_of(tune: Tune, first: int, last: int) -> commands.StartLoop:
    return commands.StartLoop(between(tune, first, last))


def hands_for_plans(state: LiveState) -> dict[str, Hand | None]:
    return _HANDS if state.controls.config.instrument.polyphonic and not state.step else {}


def plans(state: LiveState, hand: Hand | None) -> list[Choice]:
    """Offer the lengths of today's practice; or while it is running, the ways to move on."""
    if not (step := state.step):
        return [Choice(f"{n} minutes", partial(commands.StartPlan, n, hand)) for n in PLAN_MINUTES]
    skip = [Choice(f"Skip to {step.following}", commands.SkipStep)] if step.following else []
    return [*skip, Choice("End today's practice", commands.EndDrill)]

"""The menus of the practice screen. Each ends in a command to the session."""

import re
from collections.abc import Callable, Mapping
from functools import partial
from typing import TypeVar

from livecoach.devices import microphone
from livecoach.devices.inputs import input_names
from livecoach.devices.outputs import output_names
from livecoach.devices.speakers.client import SPEAKERS
from livecoach.engine.config import Strictness
from livecoach.errors import CoachError
from livecoach.files import printable, typed_path
from livecoach.live import choices, commands
from livecoach.live.session import LiveSession
from livecoach.live.view.state import LiveState
from livecoach.music.embellishments import Placement
from livecoach.music.hands import share
from livecoach.music.instruments import INSTRUMENTS, PipeSound
from livecoach.music.note import Hand
from livecoach.music.places import span_of_numbers
from livecoach.music.tune import Tune
from livecoach.store import profiles, sessions
from livecoach.tui.base import CoachScreen
from livecoach.tui.dialogs import Picker, Prompt

Name = TypeVar("Name", bound=str)
MenuLine = tuple[str, Callable[[], object]]
"""A line of a menu, and what choosing it does."""

_STRICTNESS: dict[Strictness, str] = {
    "gentle": "only crossing noises that anyone would hear",
    "normal": "all but the briefest blips",
    "strict": "every stray, however short",
}
_PLACEMENTS: dict[Placement, str] = {
    "taught": "as usually taught, by family",
    "on": "all start on the beat",
    "before": "all end on the beat",
}
_PIPE_SOUNDS: dict[PipeSound, str] = {"chanter": "a practice chanter", "pipes": "the pipes, with drones"}
_LONGEST_PLAYER = 40


class Menus:
    def __init__(self, screen: CoachScreen, session: LiveSession, state: LiveState) -> None:
        self._screen, self._session, self._state = screen, session, state
        self._controls = state.controls

    def _show(self, heading: str, items: list[MenuLine], search: Callable[[str], list[MenuLine]] | None = None) -> None:
        self._screen.ask(Picker(heading, items, search), lambda action: action())

    def _prompt(self, heading: str, then: Callable[[str], object], value: str = "") -> Callable[[], None]:
        return lambda: self._screen.ask(Prompt(heading, value), then)

    def _sending(self, command: commands.Command) -> Callable[[], None]:
        return partial(self._session.send, command)

    def _pick(self, heading: str, names: Mapping[Name, str], command: Callable[[Name], commands.Command]) -> None:
        """Choose one of some names, each with a description or none."""
        labels = {name: f"{name}: {about}" if about else name for name, about in names.items()}
        self._show(heading, [(label, self._sending(command(name))) for name, label in labels.items()])

    def _offered(self, found: list[choices.Choice]) -> list[MenuLine]:
        def choose(choice: choices.Choice) -> None:
            self._session.send(choice.command())

        return [
            (f"{each.label}  ({each.about})" if each.about else each.label, partial(choose, each)) for each in found
        ]

    def tune(self) -> None:
        def matching(text: str) -> list[MenuLine]:
            return self._offered(choices.tunes(self._session.library, self._controls, text))

        def add(text: str) -> None:
            self._session.send(commands.AddTunes(typed_path(text)))

        items = matching("")
        after = 1 + [label for label, _ in items].index(choices.PLAY_FREELY)
        ask_path = self._prompt("The file or folder of tunes to add", add)
        items.insert(after, ("Add tunes from a file or folder…", ask_path))
        self._show("Choose a tune", items, matching)

    def _with_hands(self, hands: dict[str, Hand | None], then: Callable[[Hand | None], object]) -> None:
        if hands:
            self._show("Which hands?", [(label, partial(then, hand)) for label, hand in hands.items()])
        else:
            then(None)

    def loop(self) -> None:
        self._with_hands(choices.hands_for_loops(self._controls), self._loop)

    def _loop(self, hand: Hand | None) -> None:
        tune = share(choices.tune_to_loop(self._controls), hand)
        asking = "The part, then the bars: 2 5-8" if tune.is_in_parts else "The first bar and the last: 5-8"
        some_bars = self._prompt(asking, lambda text: self._session.send(choices.loop_of(tune, *_bars(tune, text))))
        self._show("What to loop", [*self._offered(choices.loops(self._state, hand)), ("Some bars…", some_bars)])

    def plan(self) -> None:
        self._with_hands(choices.hands_for_plans(self._state), self._plan)

    def _plan(self, hand: Hand | None) -> None:
        step = self._state.step
        heading = f"Step {step.number} of {step.steps}: {step.title}" if step else "Today's practice"
        self._show(heading, self._offered(choices.plans(self._state, hand)))

    def input(self) -> None:
        ports = input_names(self._session.api)
        items: list[MenuLine] = [(name, self._sending(commands.ChoosePort(name))) for name in ports]
        if not ports and self._controls.input == "microphone":
            items.append(("Wait for a MIDI instrument", self._sending(commands.AwaitMidi())))
        try:
            items += [(f"Microphone: {n}", self._sending(commands.ChooseMicrophone(n))) for n in microphone.names()]
        except CoachError as error:
            if not items:
                raise
            items.append(("Microphone: none can be used…", partial(self._screen.say, str(error), warning=True)))
        self._show("Which is your instrument?", items)

    def _player(self) -> None:
        def named(text: str) -> None:
            if name := printable(text)[:_LONGEST_PLAYER]:
                self._session.send(commands.ChoosePlayer(name))
            else:
                ask_name()

        ask_name = self._prompt("The new player's name", named)
        names = sorted({*sessions.players(), *self._controls.known_players, self._controls.player})
        items: list[MenuLine] = [(name, self._sending(commands.ChoosePlayer(name))) for name in names]
        self._show("Who is playing?", [*items, ("Someone new…", ask_name)])

    def _instrument(self) -> None:
        self._pick("Instrument", dict.fromkeys(INSTRUMENTS, ""), commands.ChooseInstrument)

    def _profile(self) -> None:
        self._pick("Profile", dict.fromkeys(profiles.paths(), ""), commands.ChooseProfile)

    def _strictness(self) -> None:
        self._pick("What is reported", _STRICTNESS, commands.SetStrictness)

    def _placement(self) -> None:
        self._pick("Embellishments and the beat", _PLACEMENTS, commands.SetPlacement)

    def _output(self) -> None:
        names = dict.fromkeys(output_names(self._session.api), "")
        self._pick("Sound goes to", names, lambda name: commands.ChooseOutput(name, self._controls.thru))

    def _pipe_sound(self) -> None:
        self._pick("On the speakers, piping sounds like", _PIPE_SOUNDS, commands.ChoosePipeSound)

    def _set_latency(self, text: str) -> None:
        if not text.isdecimal() or len(text) > 3:
            raise CoachError("Give the latency in milliseconds, from 0 to 999.")
        self._session.send(commands.SetLatency(int(text)))

    def _switch_theme(self) -> None:
        app = self._screen.app
        app.theme = "textual-light" if app.current_theme.dark else "textual-dark"
        self._session.send(commands.SetTheme(app.theme))

    def settings(self) -> None:
        now, config = self._controls, self._controls.config
        switch_thru = self._sending(commands.ChooseOutput(now.output, not now.thru))
        ask_latency = self._prompt("How late the click is heard, in ms", self._set_latency, str(now.latency_ms))
        items: list[MenuLine] = [
            (f"Input: {now.source or 'none yet'}", self.input),
            (f"Player: {now.player}", self._player),
            (f"Instrument: {config.instrument.name}", self._instrument),
            (f"Profile: {config.profile.name}", self._profile),
            (f"Strictness: {config.strictness}", self._strictness),
            (f"Embellishments: {_PLACEMENTS[config.placement]}", self._placement),
            (f"Sound goes to: {now.output or SPEAKERS}", self._output),
            (f"Sound my own playing there: {'on' if now.thru else 'off'}", switch_thru),
            (f"Metronome latency: {now.latency_ms} ms", ask_latency),
            (f"Colours: {'dark' if self._screen.app.current_theme.dark else 'light'}", self._switch_theme),
        ]
        if config.instrument.scale:
            items.append((f"Piping sounds like: {_PIPE_SOUNDS[now.pipe_sound]}", self._pipe_sound))
        self._show("Settings", items)


def _bars(tune: Tune, text: str) -> tuple[int, int]:
    numbers = [int(number) for number in re.findall(r"\d{1,5}", text)]
    if not tune.is_in_parts and len(numbers) in (1, 2):
        numbers.insert(0, 1)
    if len(numbers) not in (2, 3):
        example = "the part and then the bars, like this: 2 5-8" if tune.is_in_parts else "the bars, like this: 5-8"
        raise CoachError(f"Give {example}")
    return span_of_numbers(tune, numbers[0], numbers[1], numbers[-1])

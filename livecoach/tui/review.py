"""Review one session: what to work on, the roll from finding to finding, and the charts."""

from collections.abc import Callable
from typing import ClassVar, NamedTuple

from rich.console import Group, RenderableType
from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import VerticalScroll
from textual.widgets import Footer, Label, Static

from livecoach.devices.sound import RATE, Recorded
from livecoach.diagnosis.assessment import advice
from livecoach.engine.config import EngineConfig
from livecoach.errors import FileError
from livecoach.library.options import Options
from livecoach.music.note import Message
from livecoach.report.palette import MELODY, QUIET
from livecoach.report.text import charts, detail, graphs, roll
from livecoach.review import fitting, recordings
from livecoach.review.analysis import Analysis
from livecoach.review.compare import reference
from livecoach.review.compare.comparison import Comparison, compare
from livecoach.review.own_sound import OwnSound
from livecoach.review.recordings import Recording
from livecoach.store import sessions
from livecoach.tui.base import CoachScreen
from livecoach.tui.dialogs import Picker, Prompt
from livecoach.tui.widgets import Lines, Roll

_DRILL_KEYS = ("d", "e", "f")
"""The keys that drill the causes on the summary, in order."""
_SPEEDS = (0.5, 0.25, 1.0)
_SHORTEST_PASSAGE_S = 3.0


class Actions(NamedTuple):
    """What a review needs done by whoever opened it."""

    play: Callable[[list[Message]], None]
    """Plays some messages, or stops what is playing."""
    cure: Callable[[advice.Priority], None]
    """Leaves the review, for the drill of this cause."""


def _lengths(analysis: Analysis, width: int, height: int) -> RenderableType:
    mixture = fitting.mixture_of(analysis)
    if not mixture:
        return charts.note(f"Too few notes for a histogram: it takes {fitting.FEWEST_NOTES}.")
    return graphs.histogram(fitting.durations([analysis]), mixture, width, max(4, height - len(mixture.melody) - 3))


_PAGES: dict[str, Callable[[Analysis, int, int], RenderableType]] = {
    "Summary": lambda analysis, width, height: charts.overview(analysis.summary, _DRILL_KEYS),
    "Roll": lambda analysis, width, height: Text(),
    "Lengths": _lengths,
    "Tempo": lambda analysis, width, height: graphs.tempo_curve(analysis, width, max(3, height - 4) | 1),
    "Changes": lambda analysis, width, height: charts.change_grid(analysis.summary),
    "Ornaments": lambda analysis, width, height: charts.embellishments(analysis.summary),
    "Bars": lambda analysis, width, height: charts.bar_map(analysis),
}
_TABS = (*_PAGES, "Compare")


class ReviewScreen(CoachScreen):
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("tab", "turn(1)", "Page", priority=True),
        Binding("shift+tab", "turn(-1)", show=False, priority=True),
        *(Binding(str(number), f"page({number - 1})", show=False) for number in range(1, len(_TABS) + 1)),
        *(Binding(key, f"cure({at})", show=False) for at, key in enumerate(_DRILL_KEYS)),
        Binding("n", "step(1)", "Next"),
        Binding("b", "step(-1)", "Previous"),
        Binding("t", "take", "Take"),
        Binding("p", "play", "Play"),
        Binding("s", "speed", "Speed"),
        Binding("c", "against", "Compare with"),
        Binding("escape,q", "app.back", "Back"),
    ]

    def __init__(
        self,
        recording: Recording,
        actions: Actions,
        config: EngineConfig,
        analysis: Analysis | None = None,
        other: Recording | None = None,
    ) -> None:
        super().__init__()
        self._title, self._actions = recording.name, actions
        self._sound, self._lost_sound_file = OwnSound.of(recording), recording.lost_sound_file
        self._config, self._other = config, other
        self._compared: dict[int, Comparison | None] = {}
        whole = analysis or recording.analyse()
        takes = whole.takes()
        self._takes = [whole, *takes] if len(takes) > 1 else [whole]
        self.take = self.page = self._speed = 0
        self.finding = -1
        self.roll = Roll(whole)

    @property
    def analysis(self) -> Analysis:
        return self._takes[self.take]

    def _comparison(self) -> Comparison | None:
        """Compare this take with the other performance.

        The result is kept, since it runs the engine over all of that performance.
        """
        if self.take not in self._compared:
            self._compared[self.take] = compare(self.analysis, self._config, self._other)
        return self._compared[self.take]

    def compose(self) -> ComposeResult:
        yield Label(id="heading")
        yield Lines("tabs")
        with VerticalScroll(id="page"):
            yield Static(id="chart")
        yield self.roll
        yield Static(id="finding")
        yield Footer(compact=True)

    def on_resize(self) -> None:
        self._draw()

    def _draw(self) -> None:
        analysis, name = self.analysis, _TABS[self.page]
        count = len(self._takes) - 1
        which = f": take {self.take} of {count}" if self.take else f": all {count} takes" if count else ""
        self.query_one("#heading", Label).update(Text(f" {self._title}{which}"))
        tabs = (Text(f" {each} ", f"bold reverse {MELODY}" if each == name else QUIET) for each in _TABS)
        self.query_one("#tabs", Lines).show(Text().join(tabs))
        self.set_class(name == "Roll", "rolling")
        width, height = self.size.width - 4, self.size.height - 5
        chart = _PAGES[name](analysis, width, height) if name in _PAGES else charts.compared(self._comparison(), width)
        self.query_one("#chart", Static).update(chart)
        self.roll.analysis = analysis
        if self.roll.centre_s is None and analysis.notes:
            self.roll.centre_s = analysis.notes[0].onset_s + roll.ZOOMS_S[self.roll.zoom] * self.size.width * 0.4
        self.roll.redraw()
        (self.roll if name == "Roll" else self.query_one("#page")).focus()
        keys = Text(f"← → scroll  ↑ ↓ zoom  {_SPEEDS[self._speed]:.0%} speed   ", QUIET) + roll.legend()
        self.query_one("#finding", Static).update(Group(self._said(), keys))

    def _said(self) -> RenderableType:
        if not (faults := self.analysis.faults):
            return detail.no_faults(self.analysis.summary)
        if self.finding < 0:
            return Text(f"Findings: {len(faults)}. Press n for the first.")
        return detail.in_full(faults, self.finding)

    def action_cure(self, at: int) -> None:
        causes = advice.priorities(self.analysis.summary)
        if _TABS[self.page] == "Summary" and at < len(causes) and causes[at].kind.spec.drill:
            self._actions.cure(causes[at])

    def action_page(self, page: int) -> None:
        self.page = page % len(_TABS)
        self._draw()

    def action_turn(self, step: int) -> None:
        self.action_page(self.page + step)

    def action_step(self, step: int) -> None:
        if faults := self.analysis.faults:
            self.finding = (max(self.finding, 0) + step if step < 0 else self.finding + step) % len(faults)
            self.roll.centre_s = self.roll.mark_s = faults[self.finding].time_s
        self.action_page(_TABS.index("Roll"))

    def action_take(self) -> None:
        self.take, self.finding = (self.take + 1) % len(self._takes), -1
        self.roll.centre_s = self.roll.mark_s = None
        self._draw()

    def action_against(self) -> None:
        def chosen(text: str) -> None:
            if text == "file":
                self.ask(Prompt("The recording to compare with"), chosen)
            else:
                self._other = recordings.load(text, Options(self.analysis.instrument.name))[0] if text else None
                self._compared.clear()
                self.action_page(_TABS.index("Compare"))

        with self.attempt():
            earlier = [(f"Session {s.id}: {s.player}, {s.started[:10]} {s.name}", str(s.id)) for s in sessions.listed()]
            self.ask(
                Picker("Compare with", [("The reference performance", ""), ("A recording…", "file"), *earlier]), chosen
            )

    def action_speed(self) -> None:
        self._speed = (self._speed + 1) % len(_SPEEDS)
        self.action_page(_TABS.index("Roll"))

    def action_play(self) -> None:
        """Play what the roll shows, or stop."""
        passage = []
        if (centre_s := self.roll.centre_s) is not None:
            half_s = max(_SHORTEST_PASSAGE_S, self.roll.span_s) / 2
            passage = self._passage(centre_s - half_s, centre_s + half_s, _SPEEDS[self._speed])
        self._actions.play(passage)

    def _passage(self, start_s: float, end_s: float, speed: float) -> list[Message]:
        """Return a passage to play, in the player's own sound if that is at hand. If it has gone, say so once."""
        notes = reference.passage(self.analysis, start_s, end_s, speed)
        if self._sound:
            try:
                return Recorded(notes, self._sound.passage(start_s, end_s, RATE, speed))
            except FileError as error:
                self.say(f"Playing the notes in place of your own sound. {error}", warning=True)
                self._sound = None
        elif self._lost_sound_file:
            self.say(f"Playing the notes: {self._lost_sound_file} has been moved or changed.", warning=True)
            self._lost_sound_file = None
        return notes

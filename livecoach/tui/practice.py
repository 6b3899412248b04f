"""The practice screen. It draws the session's LiveState, and turns keys into commands."""

from functools import partial
from typing import TYPE_CHECKING, ClassVar

from rich.console import RenderableType
from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Horizontal
from textual.message import Message
from textual.timer import Timer
from textual.widgets import Footer, Static

from livecoach.devices.news import Status
from livecoach.diagnosis.feedback import LONGEST_SHORT, Finding, Hint
from livecoach.library.ambiguity import SeveralTunes
from livecoach.live import commands
from livecoach.live.events import Event, Failed, LoggingChanged, Notice, PlanEnded, SittingBegan, Update
from livecoach.live.metronome import Metronome
from livecoach.live.session import LiveSession
from livecoach.live.view.banner import Banner, banner
from livecoach.live.view.state import LiveState
from livecoach.tui import findings, gauges, keys, panels
from livecoach.tui.base import CoachScreen
from livecoach.tui.offer import offer
from livecoach.tui.widgets import Lines, Roll

if TYPE_CHECKING:
    from livecoach.diagnosis.assessment.advice import Priority
    from livecoach.store.library import TuneEntry
    from livecoach.tui.stand import StandHandle

_PANELS = ("status", "tempo", "banner", "score", "gauges", "meters", "findings", "counts")
_HEARING = "[b]Can you hear your instrument?[/]   [b]y[/] Yes   [b]n[/] No: sound it on the speakers"


class Updated(Message):
    def __init__(self, update: Update) -> None:
        super().__init__()
        self.update = update


class PracticeScreen(CoachScreen):
    """Menus and other screens are imported when they are first opened, so that this one shows sooner."""

    BINDINGS: ClassVar[list[BindingType]] = keys.BINDINGS

    def __init__(
        self,
        session: LiveSession,
        question: SeveralTunes | None = None,
        first: commands.Command | None = None,
        stand: "StandHandle | None" = None,
    ) -> None:
        """The session starts once any `question` is answered, and is then sent the `first` command."""
        super().__init__()
        self._session, self._question, self._first, self._stand = session, question, first, stand
        self.state = LiveState(session.controls)
        self.roll = Roll(self.state.analysis)
        self._panels = {name: Lines(name) for name in _PANELS}
        self._panels["meters"].display = False
        self._findings = findings.FindingList(self.state.ledger)
        self._detail = Static(id="finding")
        self._offer = Static(id="offer")
        self._hearing = Static(_HEARING, id="hearing")
        self._finding: Finding | None = None
        """The finding that is shown in full, while paused."""
        self._beat_timer: Timer | None = None
        self._timed_by: Metronome | None = None
        self._asleep = self._stale = False

    def compose(self) -> ComposeResult:
        yield self._panels["status"]
        with Horizontal(id="headline"):
            yield self._panels["tempo"]
            yield self._panels["banner"]
        yield self._hearing
        yield self._offer
        yield self.roll
        yield from (self._panels[name] for name in ("score", "gauges", "meters", "findings"))
        yield self._detail
        yield self._panels["counts"]
        yield Footer(compact=True)

    def on_mount(self) -> None:
        self._session.subscribe(self._post)
        if self._question:
            from livecoach.tui.dialogs import Picker

            picker = Picker(f'Which tune is "{self._question.asked}"?', self._question.choices)
            self.call_after_refresh(self.app.push_screen, picker, self._start)
        else:
            self._start()

    def _start(self, chosen: "TuneEntry | None" = None) -> None:
        """Start the session on the `chosen` tune, or with none, on the tune that the session was made with."""
        if chosen:
            with self.attempt():
                self._session.send(commands.FollowTune(self._session.library.load(chosen)))
        self._session.start()
        self.call_after_refresh(self._session.send, commands.GetReady())
        if self._first:
            self.call_after_refresh(self._session.send, self._first)

    def _post(self, update: Update) -> None:
        """Hand an update over from the runner's thread. While nothing is happening, the screen is left asleep."""
        if update.events or update.held or not self._asleep:
            self.post_message(Updated(update))

    def on_updated(self, message: Updated) -> None:
        self.state.apply(message.update)
        for event in message.update.events:
            self._respond(event)
        self._asleep, self._stale = self.state.is_at_rest, True

    def on_idle(self) -> None:
        """Draw once for all the updates that were waiting."""
        if self._stale:
            self.redraw()

    def _respond(self, event: Event) -> None:
        """Act on the events that call for more than drawing."""
        match event:
            case Finding(is_fault=True) if self._is_paused:
                is_standing = self._finding and self.state.ledger.lists(self._finding)
                self._show_in_full(self._finding if is_standing else event)
            case PlanEnded(lines):
                self._show_page("Today's practice is over", Text("\n".join(lines)))
            case Notice(text, warning):
                self.say(text, warning)
            case LoggingChanged():
                self.say(*event.notice)
            case Hint(text):
                self.say(text, warning=True)
            case SittingBegan():
                self.roll.analysis, self.roll.centre_s = self.state.analysis, None
                self._findings = findings.FindingList(self.state.ledger)
                self._show_in_full(None)
            case Status(state="waiting", text=text) if len(text) > LONGEST_SHORT and self.state.analysis.notes:
                self.say(text, warning=True)  # the banner has no room for the cure
            case Failed():
                self.app.exit()

    def on_lines_resized(self) -> None:
        self._stale = True

    def on_screen_resume(self) -> None:
        self.call_after_refresh(self.redraw)

    def redraw(self) -> None:
        state, shown, width = self.state, self._panels, self.size.width
        clock_s, self._stale = self._session.source.now_s(), False
        self.roll.advance(state.now_s, state.held)
        said = self._banner(clock_s)
        if not shown["banner"].has_class(said.mood):
            shown["banner"].set_classes(said.mood)
        estimates = state.analysis.estimates
        shown["banner"].show(*panels.banner_lines(said, shown["banner"].size.width))
        shown["tempo"].show(*gauges.tempo(estimates[-1] if estimates else None, shown["tempo"].size.width))
        shown["status"].show(panels.status_line(state, clock_s, width, self._is_paused, self._stand is not None))
        shown["score"].show(panels.score_line(state))
        shown["gauges"].show(gauges.timing(estimates, width))
        shown["findings"].show(*self._findings.lines(*shown["findings"].size))
        shown["counts"].show(panels.counts(state))
        shown["meters"].display = state.meters is not None
        if state.meters:
            shown["meters"].show(gauges.meters(state.meters))
        self._hearing.display = self._asks_hearing
        offered = offer(state)
        self.set_class(offered is not None, "offering")
        if offered and offered != self._offer.content:
            self._offer.update(offered)
        self._wake_on_the_beat(clock_s)

    def _banner(self, clock_s: float) -> Banner:
        return banner(self.state, clock_s)

    @property
    def _is_paused(self) -> bool:
        return self.roll.centre_s is not None

    @property
    def _asks_hearing(self) -> bool:
        """Whether to ask if the player can hear. The question waits for an instrument, and holds nothing up."""
        return self.state.controls.asks_hearing and self.state.status.state == "listening" and not self._is_paused

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        return action != "hearing" or self._asks_hearing

    def action_hearing(self, can_hear: bool) -> None:
        self._session.send(commands.AnswerHearing(can_hear))

    def _show_in_full(self, finding: Finding | None) -> None:
        """Mark a finding on the roll. While paused, show it in full in place of the banner and the list."""
        self._finding, self.roll.mark_s = finding, finding.time_s if finding else None
        self.set_class(self._is_paused, "paused")
        if self._is_paused:
            self._detail.update(findings.paused(self.state.analysis, finding))
        self._stale = True

    def on_roll_scrolled(self) -> None:
        if self.roll.centre_s is not None:
            self._show_in_full(findings.nearest(self.state.analysis, self.roll.centre_s))

    def _wake_on_the_beat(self, clock_s: float) -> None:
        metronome = self.state.controls.metronome
        if metronome is self._timed_by:
            return
        if self._beat_timer:
            self._beat_timer.stop()
        self._timed_by = metronome
        if metronome:
            next_s = metronome.time_of(metronome.beat_at(clock_s) + 1)
            self._beat_timer = self.set_timer(next_s - clock_s + 0.001, self._on_beat)

    def _on_beat(self) -> None:
        self._beat_timer = self._timed_by = None
        self.redraw()

    def action_send(self, name: str) -> None:
        self._session.send(keys.COMMANDS[name])

    def action_menu(self, name: str) -> None:
        from livecoach.tui.menus import Menus

        menus = Menus(self, self._session, self.state)
        with self.attempt():
            getattr(menus, name)()

    def action_demo(self) -> None:
        from livecoach.live.demo import demo_session

        if self.state.controls.input != "recording":
            with self.attempt():
                self.app.push_screen(DemoScreen(demo_session(self._session.api)))

    def action_stand(self) -> None:
        if self._stand:
            self.run_worker(partial(self._open_stand, self._stand), thread=True)
        else:
            self.say("To see the demo on the music stand, quit and run: livecoach demo --stand")

    def _open_stand(self, stand: "StandHandle") -> None:
        """Open the stand. This runs on a thread, so that the screen goes on while the server loads."""
        from livecoach.tui.stand import directions

        with self.attempt():
            content = directions(stand.open(), stand.is_watched or stand.show())
            self.app.call_from_thread(self._show_page, "The music stand", content, "tall")

    def action_follow(self) -> None:
        if self.state.suggestion:
            self._session.send(commands.FollowTune(self.state.suggestion))

    def action_pause(self) -> None:
        """Pause or go on. A pause opens on the latest fault, which is what a player stops to look at."""
        self.roll.action_pause()
        self._show_in_full(findings.nearest(self.state.analysis, self.state.now_s) if self._is_paused else None)

    def action_step(self, step: int) -> None:
        if faults := self.state.analysis.faults:
            at = findings.number_of(faults, self._finding) + step if self._is_paused else -1
            finding = faults[at % len(faults)]
            self.roll.hold(finding.time_s)
            self._show_in_full(finding)

    def action_back(self) -> None:
        if self.state.scale_notes is not None:
            self._session.send(commands.CheckScale(on=False))
        elif self._is_paused:
            self.action_pause()
        elif self.state.controls.drill:
            self._session.send(commands.EndDrill())

    def action_review(self) -> None:
        from livecoach.tui.review import Actions
        from livecoach.tui.sessions import SessionsScreen

        controls, sitting = self.state.controls, self._session.sitting
        screen = SessionsScreen(
            controls.player,
            Actions(lambda messages: self._session.send(commands.TogglePassage(messages)), self._cure),
            controls.config,
            live=sitting.session if sitting else None,
        )
        self.app.push_screen(screen)

    def _cure(self, cause: "Priority") -> None:
        self.pop_until_active()
        if self._is_paused:
            self.action_pause()
        self._session.send(commands.Cure(cause))

    def action_help(self) -> None:
        from livecoach.tui.help import HELP

        self._show_page("Help", HELP)

    def _show_page(self, heading: str, content: RenderableType, *classes: str) -> None:
        from livecoach.tui.dialogs import TextPage

        self.app.push_screen(TextPage(heading, content).add_class(*classes))


class DemoScreen(PracticeScreen):
    """The demo, shown over the practice screen, whose own session goes on waiting for an instrument."""

    BINDINGS: ClassVar[list[BindingType]] = [Binding("q", "app.back", "Back")]

    def on_unmount(self) -> None:
        self._session.stop()

    def action_back(self) -> None:
        if self._is_paused or self.state.controls.drill or self.state.scale_notes is not None:
            super().action_back()
        else:
            self.app.pop_screen()

    def _banner(self, clock_s: float) -> Banner:
        if self.state.status.state == "ended":
            return Banner("FINISHED", "Press q to go back, or Space to look at the faults")
        return super()._banner(clock_s)

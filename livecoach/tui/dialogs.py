"""Small screens that ask one thing."""

from collections.abc import Callable, Sequence
from typing import Any, ClassVar

from rich.console import RenderableType
from rich.text import Text
from textual.app import ComposeResult
from textual.await_complete import AwaitComplete
from textual.binding import Binding, BindingType
from textual.containers import Vertical, VerticalScroll
from textual.screen import ModalScreen
from textual.widgets import Input, Label, OptionList, Static, option_list

Option = tuple[str, Any]
_MOST_SHOWN = 200


class Dialog(ModalScreen[Any]):
    """Escape closes it with None."""

    BINDINGS: ClassVar[list[BindingType]] = [Binding("escape", "dismiss(None)", "Close")]

    def __init__(self, heading: str) -> None:
        super().__init__()
        self.heading = heading

    def compose(self) -> ComposeResult:
        with Vertical(id="dialog") as box:
            box.border_subtitle = "Esc closes"
            yield Label(Text(self.heading, "bold"))
            yield from self.body()

    def body(self) -> ComposeResult:
        yield from ()

    def dismiss(self, result: Any = None) -> AwaitComplete:
        """Only the first answer counts. A second key may be on its way, and would close the screen beneath."""
        return super().dismiss(result) if self.is_active else AwaitComplete.nothing()


class _Line(option_list.Option):
    """A line carries its own answer, since typing may change the list before the choice is taken up."""

    def __init__(self, label: str, answer: Any) -> None:
        super().__init__(Text(label))
        self.answer = answer


class Picker(Dialog):
    """Choose from a list. With `search`, typing narrows it."""

    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("down", "move(1)", show=False),
        Binding("up", "move(-1)", show=False),
    ]

    def __init__(
        self, heading: str, options: Sequence[Option], search: Callable[[str], Sequence[Option]] | None = None
    ) -> None:
        super().__init__(heading)
        self._all, self._search = options, search
        self._options = OptionList(compact=True)

    def body(self) -> ComposeResult:
        if self._search:
            yield Input(placeholder="Type to search", compact=True)
        yield self._options

    def on_mount(self) -> None:
        self._list(self._all)

    def _list(self, options: Sequence[Option]) -> None:
        self._options.set_options(_Line(*each) for each in options[:_MOST_SHOWN]).highlighted = 0 if options else None

    def on_input_changed(self, event: Input.Changed) -> None:
        self._list(self._search(event.value) if self._search and event.value.strip() else self._all)

    def on_input_submitted(self) -> None:
        self._options.action_select()

    def action_move(self, step: int) -> None:
        (self._options.action_cursor_down if step > 0 else self._options.action_cursor_up)()

    def on_option_list_option_selected(self, event: OptionList.OptionSelected) -> None:
        if isinstance(event.option, _Line):
            self.dismiss(event.option.answer)


class Prompt(Dialog):
    def __init__(self, heading: str, value: str = "") -> None:
        super().__init__(heading)
        self._value = value

    def body(self) -> ComposeResult:
        yield Input(self._value, compact=True)

    def on_input_submitted(self, event: Input.Submitted) -> None:
        self.dismiss(event.value.strip())


class Confirm(Dialog):
    BINDINGS: ClassVar[list[BindingType]] = [Binding("y", "dismiss(True)"), Binding("n", "dismiss(None)")]

    def body(self) -> ComposeResult:
        yield Label("Press y for yes, or n for no.")


class TextPage(Dialog):
    def __init__(self, heading: str, content: RenderableType) -> None:
        super().__init__(heading)
        self._content = content

    def body(self) -> ComposeResult:
        with VerticalScroll():
            yield Static(self._content)

"""Opening the music stand from the practice screen, and showing where it is."""

from typing import Protocol

from rich.console import RenderableType
from rich.table import Table
from rich.text import Text


class StandAddress(Protocol):
    @property
    def url(self) -> str: ...

    @property
    def tablet_url(self) -> str | None: ...


class StandHandle(Protocol):
    """What the terminal needs of `livecoach.web`'s Stand, which it does not import."""

    @property
    def is_watched(self) -> bool: ...

    def open(self) -> StandAddress: ...

    def show(self) -> bool: ...


def directions(address: StandAddress, is_on_its_way: bool) -> RenderableType:
    """Say where the stand is. `is_on_its_way` is whether a browser has it, or has been asked to open it."""
    lead = "It is in your browser. If you cannot see it, go to:" if is_on_its_way else "In a browser, go to:"
    words = Text.assemble(f"{lead}\n\n", (address.url, f"bold link {address.url}"), overflow="fold")
    if not address.tablet_url:
        return words + Text("\n\nFor a tablet on the same Wi-Fi, start with: livecoach --tablet")
    from livecoach.report import qr_code

    words.append("\n\nOn a tablet, point its camera at the code, or go to:\n\n").append(address.tablet_url, "bold")
    both = Table.grid(padding=(0, 2))
    both.add_column(no_wrap=True)
    both.add_column(ratio=1, overflow="fold")
    both.add_row(qr_code.in_characters(address.tablet_url), words)
    return both

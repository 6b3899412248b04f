"""How far the reading of a long file has got, for whoever wants to show it. By default nobody does."""

from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext

Report = Callable[[float], None]
"""A callback that is told the share that is done, from 0 to 1."""


def _unwatched(description: str) -> AbstractContextManager[Report]:
    return nullcontext(lambda share: None)


watch: Callable[[str], AbstractContextManager[Report]] = _unwatched
"""Each reading of a file enters this context.

The command line puts its bar here, as it does with `warnings.showwarning`.
"""

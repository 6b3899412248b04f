"""What a page has not yet been told. It is sent only that, so one that falls behind has nothing queued up for it."""

from livecoach.web.panel import PageData

_PIECEMEAL = ("marks",)
"""The parts of a view that are large and change a little at a time."""


def changes(told: PageData, now: PageData) -> PageData:
    """The parts that differ. One that has gone is None."""
    differing: PageData = dict.fromkeys(told.keys() - now.keys())
    for name, part in now.items():
        if name not in told or (part is not told[name] and part != told[name]):
            differing[name] = changes(told.get(name, {}), part) if name in _PIECEMEAL else part
    return differing

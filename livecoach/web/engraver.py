"""The worker that engraves for every page, and the tunes that it has done lately."""

from contextlib import suppress

from livecoach.errors import CoachError
from livecoach.music.tune import Tune
from livecoach.practice.shorthand import write
from livecoach.report.engraving.staff import Engraving, engrave
from livecoach.report.worker import Worker

_KEPT = 8


class Engraver(Worker):
    def __init__(self) -> None:
        super().__init__()
        self._done: list[tuple[Tune, int, Engraving]] = []

    async def warm_up(self) -> None:
        """Load Verovio while the browser is starting."""
        with suppress(CoachError):
            await self.run(engrave, write("", "LA B"))

    async def tune(self, tune: Tune, width: int) -> Engraving:
        for each, its_width, engraving in self._done:
            if each is tune and its_width == width:
                return engraving
        engraving = await self.run(engrave, tune, width)
        self._done = [(tune, width, engraving), *self._done][:_KEPT]
        return engraving

"""One piece of music on a page, with each way of marking it and the playing that can be heard from it."""

import re
from collections import defaultdict
from dataclasses import dataclass, field
from itertools import groupby
from typing import NamedTuple

from livecoach.diagnosis.feedback import Finding
from livecoach.music.places import bar_name
from livecoach.report.engraving import pencil
from livecoach.report.engraving.marks import PencilMark
from livecoach.report.engraving.staff import Engraving
from livecoach.report.engraving.systems import SPACE
from livecoach.report.html import fingers, pencilling
from livecoach.report.html.pencilling import Remark
from livecoach.review.segments import PlayedBar

_MARK_TAG = re.compile(r'<g class="mark [^>]*data-mark="(\d+)"[^>]*>')
_LABEL_BELOW, _LABEL_WIDTH = 3.6 * SPACE, 2.8 * SPACE


class Comment(NamedTuple):
    """The words that go with a mark."""

    mark: int
    """The mark's index in Sheet.marks."""
    bar: int
    findings: list[Finding]
    example: Finding
    fingers: fingers.Fingers | None


class PlayableBars(NamedTuple):
    """Bars that can be listened to, in the order played."""

    name: str
    bars: list[PlayedBar]
    faults: list[Finding]


class MarkedView(NamedTuple):
    """One way of marking a sheet."""

    name: str
    about: str
    comments: list[Comment]
    ticks: list[int]
    runs: list[int]
    """The indexes in Sheet.runs of the playing that can be heard from this view."""


@dataclass
class Sheet:
    heading: str
    about: str
    engravings: dict[str, Engraving]
    """The music at each width, keyed by "wide" and "narrow"."""
    runs: list[PlayableBars] = field(default_factory=list)
    views: list[MarkedView] = field(default_factory=list)
    """The page opens with the first view."""
    marks: list[PencilMark] = field(default_factory=list)
    """The marks of all the views together."""
    bars: set[int] | None = None
    """The bars whose lines are shown, or None if all are."""
    _numbers: dict[pencilling.SlipKey, int] = field(default_factory=dict)

    @property
    def engraving(self) -> Engraving:
        return self.engravings["wide"]

    def number_of(self, remark: Remark) -> int:
        if remark.key not in self._numbers:
            self._numbers[remark.key] = len(self.marks)
            self.marks.append(remark.mark)
        return self._numbers[remark.key]

    def place_of(self, bar: int) -> str:
        tune = self.engraving.tune
        return (tune.bars[bar].name if self.engraving.heard else bar_name(tune, tune.bars[bar])).capitalize()

    def lines(self, width: str) -> list[str | None]:
        """Each line of music with its marks, those of the other views hidden. None stands for lines left out."""
        engraving, first = self.engravings[width], self.views[0]
        labels = self._drawn_labels(engraving)
        opening = {*first.ticks, *(comment.mark for comment in first.comments)}

        def finished(tag: re.Match[str]) -> str:
            at = int(tag[1])
            hidden = "" if at in opening else ' display="none"'
            return f"{tag[0][:-1]}{hidden}>{labels.get(at, '')}"

        wanted = {bar.system for at, bar in enumerate(engraving.bars) if self.bars is None or at in self.bars}
        lines: list[str | None] = []
        for is_shown, run in groupby(enumerate(pencil.marked(engraving, self.marks)), lambda line: line[0] in wanted):
            lines += [_MARK_TAG.sub(finished, line) for _, line in run] if is_shown else [None]
        return lines

    def label_of(self, mark: int) -> int:
        """Return the printed number that ties a mark to its words, for a reader who cannot click on it."""
        return sum(each.finding is not None for each in self.marks[: mark + 1])

    def _drawn_labels(self, engraving: Engraving) -> dict[int, str]:
        """Draw each mark's number under the staff, moved along until it is clear of those before."""
        labels, taken = {}, defaultdict[int, list[float]](list)
        for at, mark in enumerate(self.marks):
            note, bar = engraving.spots.get(mark.around[0]), engraving.spots.get(engraving.bars[mark.bar].id)
            if mark.finding and note and bar:
                x, y = note.box.left - SPACE, bar.box.bottom + _LABEL_BELOW
                for other in sorted(taken[bar.system]):
                    x = other + _LABEL_WIDTH if abs(x - other) < _LABEL_WIDTH else x
                taken[bar.system].append(x)
                labels[at] = f'<text class="number" x="{x:.0f}" y="{y:.0f}">{self.label_of(at)}</text>'
        return labels

    @property
    def legend(self) -> list[tuple[str, str]]:
        return pencil.legend([mark for mark in self.marks if mark.finding])

"""The practice screen's findings: a line each while playing, and one in full while paused."""

from collections import Counter
from typing import NamedTuple

from rich.console import Group, RenderableType
from rich.text import Text

from livecoach.diagnosis.assessment.ledger import Ledger
from livecoach.diagnosis.feedback import Finding
from livecoach.diagnosis.kind_spec import Severity
from livecoach.diagnosis.kinds import Kind
from livecoach.report.palette import CAUTION, GRACE, QUIET, STRAY
from livecoach.review.analysis import Analysis

_MARKS = {Severity.FAULT: (" ✕ ", STRAY), Severity.CAUTION: (" ! ", CAUTION), Severity.PRAISE: (" ✓ ", GRACE)}
_PAUSED_KEYS = "n b next and previous finding   ← → scroll   ↑ ↓ zoom   Space goes on"


class _Row(NamedTuple):
    finding: Finding
    times: int


class FindingList:
    """Draws the ledger's findings. A fault that comes again raises its count, and takes no new line."""

    def __init__(self, ledger: Ledger) -> None:
        self._ledger = ledger
        self._drawn: tuple[object, list[Text]] = None, []
        self._keys: dict[int, tuple[Finding, tuple[Kind, str]]] = {}
        """Wording a finding takes a while, so each one's row is remembered, by its id."""

    def lines(self, width: int, height: int) -> list[Text]:
        if self._drawn[0] != (wanted := (width, height, self._ledger.changes)):
            self._drawn = wanted, self._draw(width, height)
        return self._drawn[1]

    def _rows(self) -> list[_Row]:
        """Return the rows, newest first."""
        listed = [each for each in reversed(self._ledger.findings) if each.severity is not Severity.FAINT]
        self._keys = {id(each): self._keys.get(id(each)) or (each, _row_of(each)) for each in listed}
        times, latest = Counter(key for _, key in self._keys.values()), {k: f for f, k in reversed(self._keys.values())}
        return [_Row(latest[key], count) for key, count in times.items()]

    def _draw(self, width: int, height: int) -> list[Text]:
        """Each kind has a line before any has two, so that a common fault hides no other."""
        rows, totals = self._rows(), Counter[Kind]()
        latest = {row.finding.kind: row for row in reversed(rows)}
        for row in rows:
            totals[row.finding.kind] += row.times
        kept = {id(row) for row in sorted(rows, key=lambda row: row is not latest[row.finding.kind])[:height]}
        lines: list[Text] = []
        for row in (row for row in rows if id(row) in kept):
            finding, total = row.finding, totals[row.finding.kind]
            line = Text.assemble(_MARKS[finding.severity], (finding.short, QUIET if lines else ""))
            if finding.is_fault:
                if row.times > 1:
                    line.append(f" ×{row.times}", "bold")
                in_all = f"  {total} of this kind"
                if row is latest[finding.kind] and total > row.times and line.cell_len + len(in_all) <= width:
                    line.append(in_all, QUIET)
            lines.append(line)
        return lines


def _row_of(finding: Finding) -> tuple[Kind, str]:
    """Return the key that gathers findings into one row.

    The words of a caution or of praise hold a figure, which differs each time, so those go by their topic.
    """
    return finding.kind, finding.short if finding.severity is Severity.FAULT else finding.topic


def nearest(analysis: Analysis, time_s: float) -> Finding | None:
    return min(analysis.faults, key=lambda fault: abs(fault.time_s - time_s), default=None)


def number_of(faults: list[Finding], finding: Finding | None) -> int:
    """Return the finding's index in `faults`, or the last index if it is not among them."""
    return next((at for at, each in enumerate(faults) if each is finding), len(faults) - 1)


def paused(analysis: Analysis, finding: Finding | None) -> RenderableType:
    from livecoach.report.text import detail

    if faults := analysis.faults:
        said = detail.in_full(faults, number_of(faults, finding))
    else:
        said = detail.no_faults(analysis.summary) if analysis.notes else Text("Nothing has been played yet.")
    return Group(said, Text(_PAUSED_KEYS, QUIET))

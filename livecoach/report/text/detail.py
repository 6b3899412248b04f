"""One finding in full: its words, its cure, and a diagram of what the fingers did."""

from collections.abc import Sequence

from rich.console import RenderableType
from rich.table import Table
from rich.text import Text

from livecoach.diagnosis.assessment import advice
from livecoach.diagnosis.assessment.summary import Summary
from livecoach.diagnosis.feedback import Finding, Fingering
from livecoach.report.palette import GRACE, QUIET, STRAY

_HOLES = str.maketrans("10", "●○")
_HANDS = (slice(0, 1), slice(1, 4), slice(4, 8))
"""The thumb, the top hand and the bottom hand."""
_HEADING = "thumb top bottom"


def diagram(fingerings: Sequence[Fingering]) -> Text:
    """A row for each thing that sounded, with its holes from the top of the chanter down."""
    width = max(len(each.name) for each in fingerings)
    rows = [Text(f"{'':{width - 1}}{_HEADING}", QUIET)]
    for each in fingerings:
        thumb, top, bottom = (each.holes[hand].translate(_HOLES) for hand in _HANDS)
        row = f"{each.name:{width}} {thumb}   {top} {bottom}"
        rows.append(Text(f"{row} ✕", f"bold {STRAY}") if each.slip else Text(row))
    return Text("\n", no_wrap=True).join(rows)


def in_full(faults: Sequence[Finding], at: int) -> RenderableType:
    finding = faults[at]
    words = Text.assemble((f"{at + 1} of {len(faults)}. ", QUIET), finding.message)
    words.append(f"\n{finding.kind.spec.cure}.", "bold")
    if not (fingerings := finding.evidence.fingerings):
        return words
    both = Table.grid(padding=(0, 2), expand=True)
    both.add_column(ratio=1)
    both.add_column(no_wrap=True)
    both.add_row(words, diagram(fingerings))
    return both


def no_faults(summary: Summary) -> Text:
    text, is_praise = advice.when_no_faults(summary)
    return Text(text, GRACE if is_praise else "")

"""Mid-tone colours that read on dark and light backgrounds alike, and the shapes that always say the same thing."""

from collections.abc import Sequence

from livecoach.music.note import Label

MELODY, GRACE, STRAY, CAUTION, QUIET = "#3b82e6", "#17a673", "#e5484d", "#c98200", "#7a7a7a"
COLOURS = {Label.MELODY: MELODY, Label.GRACE: GRACE, Label.STRAY: STRAY}
SHAPES = {Label.MELODY: "█", Label.GRACE: "◆", Label.STRAY: "✕"}
EIGHTHS = " ▁▂▃▄▅▆▇█"


def sparkline(values: Sequence[float | None], low: float, high: float) -> str:
    steps = (None if v is None else round(1 + 7 * (min(high, max(low, v)) - low) / ((high - low) or 1)) for v in values)
    return "".join("·" if step is None else EIGHTHS[step] for step in steps)

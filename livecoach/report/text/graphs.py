"""Graphs in text: note lengths under their fitted curves, and the tempo through a take."""

import math
from collections.abc import Sequence

import numpy as np
from rich.console import Group, RenderableType
from rich.text import Text

from livecoach.diagnosis.tempo import is_off
from livecoach.models import mixture_fit
from livecoach.models.mixture import Mixture
from livecoach.report.palette import CAUTION, EIGHTHS, GRACE, MELODY, QUIET
from livecoach.report.text.charts import clock, note
from livecoach.review.analysis import Analysis

_BARS = "#a8a8a8"


def histogram(durations_s: Sequence[float], mixture: Mixture, width: int, height: int = 12) -> RenderableType:
    """Note lengths on a logarithmic axis, where gracenotes and crotchets both have room, under the fitted curves."""
    edges = np.geomspace(0.004, 2.0, max(8, width - 7) + 1)
    counts, _ = np.histogram(np.clip(durations_s, edges[0], edges[-1]), edges)
    curves = mixture_fit.weighted(mixture, np.sqrt(edges[:-1] * edges[1:])) * np.diff(edges) * len(durations_s)
    top = max(1, counts.max(), math.ceil(curves.max()))
    lines = []
    for line in reversed(range(height)):
        text = Text(f"{top if line == height - 1 else 0 if not line else '':>5} ", QUIET, no_wrap=True)
        for count, fitted in zip(counts, curves.T):
            levels = [min(height - 1, int(value / top * height)) if value > 0.03 * top else None for value in fitted]
            filled = int(np.clip(math.ceil((count / top * height - line) * 8), 0, 8))
            if line in levels:
                shape, colour = ("◆", GRACE) if levels[0] == line else ("●", MELODY)
                text.append(shape, colour + (f" on {_BARS}" if filled > 4 else ""))
            else:
                text.append(EIGHTHS[filled], _BARS)
        lines.append(text)
    axis = ""
    for milliseconds in (5, 10, 20, 50, 100, 200, 500, 1000):
        if (at := 5 + int(np.searchsorted(edges, milliseconds / 1000))) > len(axis):
            axis = f"{axis:<{at}}╵{milliseconds}"
    rows = [Text(f"◆ gracenotes  {mixture.grace_weight:4.0%}  most often {mixture.scale_s * 1000:.0f} ms", GRACE)]
    rows += [
        Text(f"● melody      {c.weight:4.0%}  {c.mean_s * 1000:.0f} ± {c.sigma_s * 1000:.0f} ms", MELODY)
        for c in mixture.melody
    ]
    return Group(*lines, note(axis + " ms"), *rows)


def tempo_curve(analysis: Analysis, width: int, height: int = 11) -> RenderableType:
    if len(analysis.estimates) < 2:
        return note("No tempo was sure enough to show. It takes a few bars of a tune.")
    times_s, tempos = np.array([(estimate.time_s, estimate.bpm) for estimate in analysis.estimates]).T
    low, high = min(tempos.min(), 0.93 * np.median(tempos)), max(tempos.max(), 1.07 * np.median(tempos))
    moments = np.linspace(times_s[0], times_s[-1], max(8, width - 6))
    nearest = np.minimum(np.searchsorted(times_s, moments), len(times_s) - 1)
    lines = []
    for line in reversed(range(height)):
        label = f"{low + (high - low) * line / (height - 1):4.0f} " if line % 2 == 0 else "     "
        text = Text(label, QUIET, no_wrap=True)
        for moment, at in zip(moments, nearest):
            estimate = analysis.estimates[at]
            here, aim = (
                round((bpm - low) / (high - low) * (height - 1)) == line
                for bpm in (estimate.bpm, estimate.reference_bpm)
            )
            mark = ("●", CAUTION if is_off(estimate) else MELODY) if here else ("┄" if aim else " ", QUIET)
            text.append(*(mark if estimate.time_s - moment < 3 else (" ", QUIET)))
        lines.append(text)
    zero_s, summary = analysis.notes[0].onset_s, analysis.summary
    axis = f"     {clock(times_s[0] - zero_s)}{clock(times_s[-1] - zero_s):>{max(1, len(moments) - 6)}}"
    steadiness = "" if summary.wobble_s is None else f"Beats are steady to {summary.wobble_s * 1000:.0f} ms."
    return Group(*lines, note(axis), Text.assemble(("● tempo  ", MELODY), ("┄ as begun or set   ", QUIET), steadiness))

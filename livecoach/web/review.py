"""The report on what was just played. It is written in a worker, which alone loads the plotting library."""

from pathlib import Path

from livecoach.diagnosis.feedback import Feedback
from livecoach.engine.config import EngineConfig
from livecoach.errors import CoachError
from livecoach.review.analysis import Analysis


def page(
    feedback: list[Feedback], config: EngineConfig, sound: Path | None, gaps_s: tuple[tuple[float, float], ...]
) -> bytes:
    from livecoach.report.html.page import render
    from livecoach.review.compare.comparison import compare
    from livecoach.review.own_sound import OwnSound

    analysis = Analysis(config.instrument, feedback)
    if not analysis.notes:
        raise CoachError("There is nothing to review yet. Play something first.")
    tune, _ = analysis.followed()
    title = tune.title if tune else "Free playing"
    own = OwnSound(sound, gaps_s) if sound else None
    html = render(analysis, title, "From the music stand", compare(analysis, config), config.profile, own)
    return html.encode(errors="replace")

"""One self-contained page about a session, to send to a teacher."""

from jinja2 import Environment, PackageLoader, StrictUndefined

from livecoach.music import chanter
from livecoach.practice import advice
from livecoach.practice.comparison import Comparison
from livecoach.practice.record import Record
from livecoach.report import plots


def render(record: Record, title: str, about: str, comparison: Comparison | None = None) -> str:
    environment = Environment(loader=PackageLoader("livecoach.report", "."), autoescape=True, undefined=StrictUndefined)
    return environment.get_template("page.html").render(
        title=title,
        about=about,
        record=record,
        comparison=comparison,
        summary=record.summary,
        advice=advice,
        plots=plots,
        names=chanter.NAMES,
        zero_s=record.notes[0].onset_s if record.notes else 0.0,
    )

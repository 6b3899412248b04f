"""What the review's page and the progress page share: one file, which holds all that it needs and may fetch nothing."""

import base64
import hashlib
from importlib import resources

from jinja2 import Environment, PackageLoader, StrictUndefined

from livecoach.diagnosis.words import duration, milliseconds
from livecoach.report.engraving import pencil

_SCRIPTS = ("player.js", "score.js")
_POLICY = (
    "default-src 'none'; base-uri 'none'; form-action 'none'; style-src 'unsafe-inline'; "
    "media-src blob:; script-src 'sha256-{}'"
)
"""The page's content security policy, which lets only our own script run."""


def _asset(name: str) -> str:
    return (resources.files("livecoach.report.html") / "pages" / name).read_text("utf-8")


def render(template: str, **values: object) -> str:
    environment = Environment(
        loader=PackageLoader("livecoach.report.html", "pages"), autoescape=True, undefined=StrictUndefined
    )
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    script = "\n".join(map(_asset, _SCRIPTS))
    return environment.get_template(template).render(
        values,
        policy=_POLICY.format(base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()),
        style=pencil.CSS + _asset("page.css"),
        script=script,
        duration=duration,
        milliseconds=milliseconds,
    )

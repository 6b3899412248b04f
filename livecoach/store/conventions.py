"""The shipped conventions of pipe tunes."""

from functools import cache

from livecoach.files import shipped
from livecoach.models.conventions import Conventions
from livecoach.store.home import read_document
from livecoach.store.schemas import conventions

PATH = shipped("profiles") / "models" / "conventions.json"


@cache
def shipped_conventions() -> Conventions:
    return read_document(PATH, conventions.FORMAT, conventions.StoredConventions, conventions.from_stored)

"""The templates of the players in an ensemble: those that ship, and those in profiles."""

from difflib import get_close_matches
from functools import cache

from livecoach.errors import StoreError
from livecoach.files import shipped
from livecoach.music.template import Template
from livecoach.store import profiles
from livecoach.store.home import read_document
from livecoach.store.schemas import template

_MISSPELT_LIKENESS = 0.75
"""The share of letters in common, for a name to be suggested. Chosen."""


@cache
def shipped_templates() -> dict[str, Template]:
    path = shipped("profiles") / "models" / "templates.json"
    return read_document(path, template.FORMAT, template.StoredTemplates, template.all_from_stored)


def as_listed(name: str) -> str:
    """Spell a name as the shipped templates are listed: Double Bass becomes double-bass."""
    return "-".join(name.casefold().replace("_", " ").split())


def load(name: str) -> Template:
    """A profile's template hides a shipped one of the same name."""
    is_profile = name.casefold() in map(str.casefold, profiles.paths()) or name.lower().endswith(".json")
    found = (profiles.load(name).template if is_profile else None) or shipped_templates().get(as_listed(name))
    if found:
        return found
    if is_profile:
        raise StoreError(
            f"The profile {name} does not know its player's sound. Record half a minute of them alone, and run"
            " `livecoach fit` on it with --instrument melody."
        )
    near = get_close_matches(as_listed(name), shipped_templates(), n=1, cutoff=_MISSPELT_LIKENESS)
    guess = f" Did you mean {near[0]}?" if near else ""
    raise StoreError(
        f"There is no instrument or profile called {name}.{guess} Choose from {', '.join(sorted(shipped_templates()))},"
        " or make a profile with `livecoach fit`."
    )

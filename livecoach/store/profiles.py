"""Profiles and priors on disk: the player's own, and those that ship."""

import re
from contextlib import suppress
from dataclasses import replace
from functools import cache
from pathlib import Path

from livecoach.errors import DamagedError, StoreError
from livecoach.files import shipped
from livecoach.models.expression.style import Expression
from livecoach.models.priors import Priors
from livecoach.models.profile import Profile
from livecoach.store.home import home, read_document, write_document
from livecoach.store.schemas import expression, priors, profile


def paths() -> dict[str, Path]:
    """Every profile, by name. A player's own hides a shipped one of the same name."""
    return {
        path.stem: path
        for folder in (shipped("profiles"), home() / "profiles")
        for path in sorted(folder.glob("*.json"))
    }


def load(name: str) -> Profile:
    """Load a profile by name, or from a file: a teacher's profile can be used where it lies."""
    known = {each.casefold(): path for each, path in paths().items()}
    path = known.get(name.casefold(), Path(name))
    if name.casefold() not in known and path.suffix.lower() != ".json":
        raise StoreError(
            f"There is no profile called {name}. Choose from {', '.join(paths())}, or make one with `livecoach fit`."
        )
    return _read(path)


def shipped_profile(name: str) -> Profile:
    return _read(shipped("profiles") / f"{name}.json")


def _read(path: Path) -> Profile:
    return read_document(path, profile.FORMAT, profile.StoredProfile, profile.from_stored)


def check_name(name: str) -> None:
    if not re.fullmatch(r"\w[\w .'-]{0,59}", name):
        raise StoreError(f"{name!r} cannot name a profile. Use up to 60 letters, digits, spaces and hyphens.")


def save(fitted: Profile) -> Path:
    check_name(fitted.name)
    path = home() / "profiles" / f"{fitted.name}.json"
    if path.exists():
        with suppress(DamagedError):  # a damaged one is set aside, and one from a newer release refused
            _read(path)
    write_document(path, profile.to_stored(fitted))
    return path


def load_priors(path: Path) -> Priors:
    return read_document(path, priors.FORMAT, priors.StoredPriors, priors.from_stored)


def save_priors(path: Path, counted: Priors) -> None:
    write_document(path, priors.to_stored(counted), indent=None)


@cache
def shipped_priors() -> Priors:
    pipes, keyboard = (load_priors(shipped("profiles") / "priors" / f"{name}.json") for name in ("pipes", "keyboard"))
    return replace(pipes, intervals=keyboard.intervals)


def with_shipped(own: Priors) -> Priors:
    """Priors counted for one instrument leave the other's tables empty, and the shipped ones fill those."""
    return replace(own, **{name: table for name, table in vars(shipped_priors()).items() if not getattr(own, name)})


@cache
def shipped_expression() -> Expression:
    path = shipped("profiles") / "models" / "expression.json"
    return read_document(path, expression.FORMAT, expression.StoredExpressionFile, expression.from_stored)

"""A real-time practice coach. The public interface is `Coach` and `CoachError`; see docs/python.md."""

from typing import TYPE_CHECKING, Any

from livecoach.errors import CoachError

if TYPE_CHECKING:
    from livecoach.api import Coach

__all__ = ["Coach", "CoachError"]


def __getattr__(name: str) -> Any:
    """Loaded on first use, so that the command line starts quickly."""
    if name == "Coach":
        from livecoach.api import Coach

        return Coach
    raise AttributeError(f"module 'livecoach' has no attribute {name!r}")

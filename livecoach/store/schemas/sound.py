"""`sounds/ID.json`: where a session's sound is."""

from msgspec import Struct

FORMAT = 1


class StoredSoundLink(Struct, kw_only=True):
    format: int
    started: str
    """When the session started, since a new database gives its numbers out again."""
    path: str
    size: int
    """The file's size in bytes when the link was made. A file that was still being recorded has grown since."""
    sha256: str
    """The hash of the last stretch of those bytes."""

"""Users' files: their bytes, and the text in them."""

from livecoach.files.disk import read_bytes, shipped, sync_folder, write_bytes
from livecoach.files.text import decode, printable, without_controls

__all__ = ["decode", "printable", "read_bytes", "shipped", "sync_folder", "without_controls", "write_bytes"]

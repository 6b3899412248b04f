"""Users' files: their bytes, and the text in them."""

from livecoach.files.disk import read_bytes, shipped, sync_folder, typed_path, write_bytes, writing
from livecoach.files.text import decode, printable, without_controls

__all__ = [
    "decode",
    "printable",
    "read_bytes",
    "shipped",
    "sync_folder",
    "typed_path",
    "without_controls",
    "write_bytes",
    "writing",
]

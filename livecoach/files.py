"""Getting bytes and text from users' files, and putting them back safely."""

import os
import tempfile
from pathlib import Path

from livecoach.errors import FileError


def read_bytes(path: Path, limit: int) -> bytes:
    try:
        with path.open("rb") as file:
            data = file.read(limit + 1)
    except FileNotFoundError:
        raise FileError(f"{path}: no such file. Check the name and the folder.") from None
    except IsADirectoryError:
        raise FileError(f"{path} is a folder. Name a file in it.") from None
    except OSError as error:
        raise FileError(f"{path}: {error.strerror}. Check that you may read it.") from None
    if len(data) > limit:
        raise FileError(f"{path} is larger than {limit // 1_000_000} MB. Split it into smaller files.")
    if not data:
        raise FileError(f"{path} is empty. Save or download it again.")
    return data


def write_bytes(path: Path, data: bytes) -> None:
    """Write all or nothing, so that a failure leaves an earlier file whole."""
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=path.parent, prefix=".livecoach-") as folder:
            draft = Path(folder, "draft")
            with draft.open("wb") as file:
                file.write(data)
                os.fsync(file.fileno())
            draft.replace(path)
    except OSError as error:
        raise FileError(f"Cannot write {path}: {error.strerror}. Free some space or choose another place.") from None


def decode(data: bytes, only_unicode: bool = False) -> str:
    """Text in any usual encoding, with newlines for line ends. Eight-bit text is Windows-1252, unless refused."""
    text = None
    if data.count(0) > len(data) // 8:
        from charset_normalizer import from_bytes

        wide = ["utf_16", "utf_16_le", "utf_16_be", "utf_32", "utf_32_le", "utf_32_be"]
        readings = [str(match) for match in from_bytes(data, cp_isolation=wide, threshold=1.0)]
        text = max(readings, key=lambda reading: reading.count(" ") + reading.count("\n"), default=None)
    if text is None:
        try:
            text = data.decode("utf-8")
        except UnicodeDecodeError:
            if only_unicode:
                raise
            text = data.decode("cp1252", errors="replace")
    for old, new in (("\r\r\n", "\n"), ("\r\n", "\n"), ("\r", "\n"), ("\ufeff", ""), ("\x1a", " "), ("\0", " ")):
        text = text.replace(old, new)
    return text


def printable(text: str) -> str:
    """One line of a user's text, with nothing in it that a terminal would obey."""
    return " ".join("".join(c if c.isprintable() else " " for c in text).split())


def shipped(folder: str) -> Path:
    """`profiles`, `recordings` or `tunes`: inside the package once installed, and beside it in a checkout."""
    package = Path(__file__).parent
    return package / "shipped" / folder if (package / "shipped").is_dir() else package.parent / folder

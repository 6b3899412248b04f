"""Getting bytes from users' files and our own, and putting them back safely."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from livecoach.errors import FileError


def read_bytes(path: Path, limit: int) -> bytes:
    try:
        with path.open("rb") as file:
            data = file.read(limit + 1)
    except FileNotFoundError:
        raise FileError(f"{path}: no such file. Check the name and the folder.") from None
    except OSError as error:
        if os.path.isdir(path):  # noqa: PTH112 (Windows says "Permission denied", and Path.is_dir may raise)
            raise FileError(f"{path} is a folder. Name a file in it.") from None
        raise FileError(f"{path}: {error.strerror}. Check that you may read it.") from None
    if len(data) > limit:
        raise FileError(f"{path} is larger than {limit // 1_000_000} MB. Split it into smaller files.")
    if not data:
        raise FileError(f"{path} is empty. Save or download it again.")
    return data


def write_bytes(path: Path, data: bytes) -> None:
    with writing(path) as file:
        file.write(data)


@contextmanager
def writing(path: Path) -> Iterator[BinaryIO]:
    """Write all or nothing, so that a failure or a power cut leaves an earlier file whole."""
    # An ordinary file beside the target has the folder's usual permissions. A temporary one is its owner's alone.
    draft = path.parent / f".livecoach-{os.urandom(8).hex()}"
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with draft.open("xb") as file:
            yield file
            file.flush()
            _sync(file.fileno())
        draft.replace(path)
    except OSError as error:
        raise FileError(f"Cannot write {path}: {error.strerror}. Free some space or choose another place.") from None
    finally:
        with suppress(OSError):
            draft.unlink()
    sync_folder(path.parent)


def _sync(descriptor: int) -> None:
    os.fsync(descriptor)
    if sys.platform == "darwin":  # where fsync stops at the drive's own cache
        import fcntl

        with suppress(OSError):
            fcntl.fcntl(descriptor, fcntl.F_FULLFSYNC)


def sync_folder(folder: Path) -> None:
    """Make a renaming last. Windows and some network drives cannot do this, and the file is whole without it."""
    with suppress(OSError):
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            _sync(descriptor)
        finally:
            os.close(descriptor)


def shipped(folder: str) -> Path:
    """Find `profiles`, `recordings` or `tunes`: inside the package once installed, and beside it in a checkout."""
    package = Path(__file__).parent.parent
    return package / "shipped" / folder if (package / "shipped").is_dir() else package.parent / folder


def typed_path(text: str) -> Path:
    """Read a path as a shell would. A `~` that names nobody's home, as in `~Downloads`, is left as it is."""
    return Path(os.path.expanduser(text))  # noqa: PTH111 (Path.expanduser raises for those)

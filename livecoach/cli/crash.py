"""An error that nobody foresaw ends the program in good order, with its details in a file and one line on screen."""

import _thread
import signal
import sys
import threading
import traceback
from contextlib import suppress
from datetime import datetime
from pathlib import Path

APOLOGY = "Something went wrong that should not have"


class ThreadErrors:
    """Keeps the first error that ends a thread. A sitting cannot go on without its log or its input."""

    def __init__(self) -> None:
        self._first: BaseException | None = None
        threading.excepthook = self._take

    def _take(self, ended: threading.ExceptHookArgs) -> None:
        if self._first or isinstance(ended.exc_value, SystemExit):
            return
        self._first = ended.exc_value
        if not callable(signal.getsignal(signal.SIGTERM)):  # a sitting takes this as a request to close its log and end
            return
        if sys.platform == "win32":
            _thread.interrupt_main(signal.SIGTERM)
        else:
            signal.pthread_kill(threading.main_thread().ident or 0, signal.SIGTERM)

    def raise_any(self) -> None:
        if self._first:
            raise self._first


def report(error: BaseException) -> str:
    """Save the traceback, and return the line that says where it is."""
    from livecoach.files import printable

    cause = printable(traceback.format_exception_only(error)[0])[:120]
    if path := _saved(_details(error)):
        return f"{APOLOGY} ({cause}). Start again, and please send {path} with a bug report."
    place = traceback.extract_tb(error.__traceback__)[-1]
    return f"{APOLOGY} ({cause}, at {Path(place.filename).name}:{place.lineno}). Please put this line in a bug report."


def _details(error: BaseException) -> str:
    import platform
    from importlib.metadata import PackageNotFoundError, version

    release = "from a checkout"
    with suppress(PackageNotFoundError):
        release = version("livecoach")
    heading = f"livecoach {release}, Python {platform.python_version()}, {platform.platform()}\n{sys.argv[1:]}\n\n"
    return heading + "".join(traceback.format_exception(error))


def _saved(text: str) -> Path | None:
    """Save the text beside the stored data, or else among temporary files. Return its path, or None if both fail."""
    import tempfile

    from livecoach import files
    from livecoach.errors import FileError
    from livecoach.store.home import home

    name = f"livecoach-crash-{datetime.now():%Y-%m-%d-%H%M%S}.txt"
    for folder in (lambda: home() / "crashes", lambda: Path(tempfile.gettempdir())):
        with suppress(FileError, OSError):
            files.write_bytes(path := folder() / name, text.encode(errors="backslashreplace"))
            return path
    return None

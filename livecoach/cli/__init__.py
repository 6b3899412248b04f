"""The command line. Each command imports what it needs when it runs, so `--help` is quick."""

import os
import sys
import warnings

from livecoach.cli import crash
from livecoach.errors import CoachError, CoachWarning

_AUDIO_EXTRA = ("av", "scipy", "sounddevice", "soxr")
"""The packages of the `audio` extra. If it was installed for an earlier release, some of them are missing."""


def main() -> None:
    # Our matrices are small: a pool of BLAS threads only spins, and takes the core that the screen needs.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    os.environ.setdefault("TEXTUAL_FPS", "120")  # a note waits half as long for the next frame
    try:
        _run()
    except Exception as error:  # a sitting has closed its log on the way here
        sys.exit(f"livecoach: {crash.report(error)}")


def _run() -> None:
    """Run the command, and put each error that is foreseen into one line."""
    thread_errors = crash.ThreadErrors()
    try:
        from livecoach.cli.commands import app
        from livecoach.cli.output import progress_bar, suit_the_encoding, warn
        from livecoach.formats.sound import progress

        suit_the_encoding()
        progress.watch = progress_bar
        warnings.showwarning = lambda message, *_, **__: warn(str(message))
        warnings.simplefilter("always", CoachWarning)
        try:
            app(prog_name="livecoach")
        finally:
            sys.stdout.flush()
            thread_errors.raise_any()
    except CoachError as error:
        from livecoach.files import printable

        print(f"livecoach: {printable(str(error))}", file=sys.stderr)
        sys.exit(1)
    except ModuleNotFoundError as error:
        if (package := str(error.name).partition(".")[0]) not in _AUDIO_EXTRA:
            raise
        sys.exit(f'livecoach: Sound needs {package}. In the livecoach folder, run: pip install ".[audio]"')
    except OSError as error:
        from livecoach.cli.output import has_reader_left

        if has_reader_left(error):
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            return
        print(
            f"livecoach: {error.filename or 'Cannot write the output'}: {error.strerror}. Check the path and the disk.",
            file=sys.stderr,
        )
        os._exit(1)
    except KeyboardInterrupt:
        sys.exit(130)

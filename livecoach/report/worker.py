"""A process for slow or risky work. Verovio holds Python's lock while it engraves, and a strange file can crash it.

multiprocessing cannot start a process while Textual has the standard streams, and leaves it running if the coach is
killed.
"""

import asyncio
import os
import pickle
import subprocess
import sys
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, suppress
from typing import Any, TypeVar

from livecoach.errors import CoachError

T = TypeVar("T")
_NICENESS = 5
"""On a busy machine, the coach comes first."""
_WATCHDOG = "import os, sys\ntry: sys.stdin.read()\nfinally: os.kill(int(sys.argv[1]), 9)"
"""This program kills the worker when its own input closes, which happens however the coach ends.

A thread in the worker could not do it, since it would not run while Verovio is busy.
"""


class Worker:
    """A worker runs one job at a time. Its process starts with the first job, and again if a job kills it."""

    def __init__(self) -> None:
        self._process: subprocess.Popen[bytes] | None = None
        self._started = ExitStack()
        self._waiter = ThreadPoolExecutor(1, thread_name_prefix="worker")
        self._is_closed = False

    async def run(self, job: Callable[..., T], *arguments: Any) -> T:
        """`job` is a function at the top of a module. Whatever goes wrong with it comes back as a CoachError."""
        return await asyncio.get_running_loop().run_in_executor(self._waiter, self._ask, job, arguments)

    def wait_for(self, job: Callable[..., T], *arguments: Any, most_s: float) -> T:
        """Run a job as `run` does, but block. If the job takes longer than `most_s`, the worker is closed."""
        try:
            return self._waiter.submit(self._ask, job, arguments).result(most_s)
        except TimeoutError:
            self.close()
            raise CoachError("The program that draws it took too long.") from None

    def close(self) -> None:
        self._is_closed = True
        if process := self._process:
            process.kill()
        self._waiter.shutdown(cancel_futures=True)
        self._clean_up()

    def _ask(self, job: Callable[..., T], arguments: tuple[Any, ...]) -> T:
        try:
            process = self._process or self._start()
            assert process.stdin
            assert process.stdout
            if self._is_closed:
                raise EOFError
            pickle.dump((job, arguments), process.stdin)
            process.stdin.flush()
            answer: T | CoachError = pickle.load(process.stdout)
        except (OSError, EOFError, pickle.UnpicklingError):
            self._clean_up()
            raise CoachError("The program that draws it has stopped.") from None
        if isinstance(answer, CoachError):
            raise answer
        return answer

    def _start(self) -> "subprocess.Popen[bytes]":
        self._process = process = self._python("-P", "-m", __name__)
        self._python("-I", "-S", "-c", _WATCHDOG, str(process.pid))
        return process

    def _python(self, *words: str) -> "subprocess.Popen[bytes]":
        process = subprocess.Popen(
            [sys.executable, *words],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)},
        )
        self._started.enter_context(process)  # leaving it closes the pipes, and waits
        self._started.callback(process.kill)
        return process

    def _clean_up(self) -> None:
        self._process = None
        with suppress(OSError):
            self._started.close()


def _serve() -> None:
    answers = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())  # what a library prints must not get among the answers
    if hasattr(os, "nice"):
        os.nice(_NICENESS)
    while True:
        try:
            job, arguments = pickle.load(sys.stdin.buffer)
        except EOFError:
            return
        try:
            answer = job(*arguments)
        except CoachError as error:
            answer = CoachError(str(error))
        except Exception as error:  # the stand says so, and the sitting goes on
            answer = CoachError(f"{type(error).__name__}: {error}.")
        pickle.dump(answer, answers)
        answers.flush()


if __name__ == "__main__":
    _serve()

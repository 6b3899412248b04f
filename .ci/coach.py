"""A headless coach in a process of its own, for the checks that plug devices in and out."""

import json
import subprocess
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

PATIENCE_S = 300


class Coach:
    def __init__(self, process: "subprocess.Popen[bytes]") -> None:
        self.process = process
        self.heard: list[int] = []
        self.status = ""
        threading.Thread(target=self._read, daemon=True).start()

    def _read(self) -> None:
        for line in map(json.loads, self.process.stdout or []):
            if line["type"] == "note":
                self.heard.append(line["midi"])
            elif line["type"] == "status":
                self.status = f"{line['state']}: {line['message']}"

    def expect(self, what: str, condition: Callable[[], object], patience_s: float = PATIENCE_S) -> None:
        deadline_s = time.monotonic() + patience_s
        while not condition():
            if time.monotonic() > deadline_s or self.process.poll() is not None:
                raise SystemExit(f"Failed: {what}. Exit status {self.process.poll()}; {self.status!a}; {self.heard}")
            time.sleep(0.1)
        print("ok", what, flush=True)


@contextmanager
def coaching(command: list[str]) -> Iterator[Coach]:
    pipes = {"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen([*command, "practice", "--headless"], **pipes) as process:
        try:
            yield Coach(process)
        finally:
            process.kill()

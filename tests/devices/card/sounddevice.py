"""A stand-in for PortAudio in the sound process. It works in the folder that LIVECOACH_TEST_CARD names.

Each stream's samples go into `N.f32`. While `unplugged` is there it has no device, and while `busy` is, it runs dry.
"""

import json
import os
import threading
import time
from pathlib import Path
from types import SimpleNamespace

import numpy as np

_FOLDER = Path(os.environ["LIVECOACH_TEST_CARD"])
PortAudioError = OSError


def query_hostapis():
    return []


_terminate = _initialize = query_hostapis


class OutputStream:
    def __init__(self, rate, block, _device, _channels, _kind, latency, _extra, callback):
        if (_FOLDER / "unplugged").exists():
            raise PortAudioError
        self.latency, self.active = latency, True
        path = _FOLDER / f"{len(list(_FOLDER.glob('*.f32')))}.f32"
        self._file = path.open("wb", buffering=0)
        path.with_suffix(".json").write_text(json.dumps({"latency": latency, "process": os.getpid()}))
        self._thread = threading.Thread(target=self._run, args=(rate, block, callback))
        self.start = self._thread.start

    def _run(self, rate, block, callback):
        out, due_s = np.zeros((block, 1), np.float32), time.perf_counter()
        while self.active and not (_FOLDER / "unplugged").exists():
            callback(out, block, None, SimpleNamespace(output_underflow=(_FOLDER / "busy").exists()))
            self._file.write(out.tobytes())
            time.sleep(max(0.0, (due_s := due_s + block / rate) - time.perf_counter()))
        self.active = False

    def close(self):
        self.active = False
        self._thread.join()
        self._file.close()

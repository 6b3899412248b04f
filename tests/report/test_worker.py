import asyncio
import os
import select
import subprocess
import sys
import time
from contextlib import closing

import pytest

from livecoach.errors import CoachError
from livecoach.report.worker import Worker

_BUSY_COACH = """
import sys
from livecoach.report.worker import Worker
job = f"import ctypes; pipe = open({sys.argv[1]!r}, 'wb', 0); pipe.write(b'busy'); ctypes.PyDLL(None).sleep(60)"
Worker().wait_for(exec, job, most_s=60)
"""
"""Its job holds Python's lock, as Verovio does, and keeps a pipe open for as long as the worker lives."""


def test_a_worker_survives_a_job_that_fails_and_one_that_kills_it():
    async def jobs():
        first = await worker.run(os.getpid)
        await worker.run(os.write, 1, b"noise")
        with pytest.raises(CoachError, match="ValueError"):
            await worker.run(int, "x")
        assert await worker.run(os.getpid) == first != os.getpid()
        with pytest.raises(CoachError, match="has stopped"):
            await worker.run(os._exit, 1)
        assert await worker.run(abs, -3) == 3

    with closing(Worker()) as worker:
        asyncio.run(jobs())


def test_a_job_that_hangs_is_given_up():
    with pytest.raises(CoachError, match="took too long"):
        Worker().wait_for(time.sleep, 600, most_s=0.1)


@pytest.mark.posix
def test_a_busy_worker_ends_with_a_killed_coach(tmp_path):
    os.mkfifo(path := tmp_path / "pipe")
    with subprocess.Popen([sys.executable, "-c", _BUSY_COACH, path]) as coach, path.open("rb", 0) as pipe:
        assert pipe.read(4) == b"busy"
        coach.kill()
        assert select.select([pipe], [], [], 30)[0]
        assert pipe.read() == b""

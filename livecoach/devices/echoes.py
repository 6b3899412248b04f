"""Know our own messages when a loopback, a cable or a synthesiser sends them back to an input."""

import math
import time

from livecoach.music.note import KIND_BITS

ECHO_S = 0.25
"""The longest that a message may take to come back. Chosen."""

_last_sent_s: dict[bytes, float] = {}
"""When each message was last sent, by perf_counter.

The whole program shares this record, since any output may lead to any input.
"""


def _on_any_channel(data: bytes) -> bytes:
    return bytes((data[0] & KIND_BITS,)) + data[1:]


def note_sent(data: bytes) -> None:
    _last_sent_s[_on_any_channel(data)] = time.perf_counter()


def is_echo(data: bytes, heard_s: float) -> bool:
    """Return whether we sent this message just before `heard_s`, which is by perf_counter."""
    return heard_s - _last_sent_s.get(_on_any_channel(data), -math.inf) < ECHO_S

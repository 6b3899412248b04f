"""Read SQLite's write-ahead log past a damaged frame. See "The Write-Ahead Log" in sqlite.org/fileformat2.html."""

import struct
from pathlib import Path
from typing import NamedTuple

PAGE_SIZES = tuple(2**power for power in range(9, 17))
_USUAL_PAGE_BYTES = 4096
_HEADER_BYTES, _FRAME_HEADER_BYTES = 32, 24
_BIG_ENDIAN_MAGIC = b"\x37\x7f\x06\x83"
_WORD = 0xFFFFFFFF


class Committed(NamedTuple):
    pages: dict[int, bytes]
    """The latest readable version of each page, by its number."""
    is_damaged: bool
    """Whether something was committed after an unreadable frame. A log that a crash cut short is not damaged."""


class _Frame(NamedTuple):
    number: int
    commits: bool
    salt: bytes
    adds_up: bool
    page: bytes


def read(path: Path) -> Committed:
    try:
        data = path.read_bytes()
    except FileNotFoundError:
        data = b""
    order = ">" if data.startswith(_BIG_ENDIAN_MAGIC) else "<"
    if not (frames := _frames(data, order)):
        return Committed({}, is_damaged=False)
    header_adds_up = _checksum(data[:24], bytes(8), order) == data[24:32]
    salt = data[16:24] if header_adds_up else next((frame.salt for frame in frames if frame.adds_up), None)
    pages: dict[int, bytes] = {}
    pending = {}
    is_damaged = False
    passed_damage = follows_lost_header = not header_adds_up
    for frame in frames:
        # Each checksum begins from the one before, so a frame after a lost header cannot be checked.
        if frame.salt == salt and (frame.adds_up or follows_lost_header):
            pending[frame.number] = frame.page
            if frame.commits:
                pages |= pending
                pending, is_damaged = {}, passed_damage
        else:
            passed_damage = True
        follows_lost_header = frame.salt != salt
    return Committed(pages, is_damaged)


def _frames(data: bytes, order: str) -> list[_Frame]:
    stated = int.from_bytes(data[8:12])
    size = _FRAME_HEADER_BYTES + (stated if stated in PAGE_SIZES else _USUAL_PAGE_BYTES)
    frames, before = [], data[24:32]
    for start in range(_HEADER_BYTES, len(data) - size + 1, size):
        number, pages_after_commit, salt, stored = struct.unpack_from(">II8s8s", data, start)
        page = data[start + _FRAME_HEADER_BYTES : start + size]
        adds_up = number > 0 and _checksum(data[start : start + 8] + page, before, order) == stored
        frames.append(_Frame(number, pages_after_commit > 0, salt, adds_up, page))
        before = stored
    return frames


def _checksum(data: bytes, before: bytes, order: str) -> bytes:
    first, second = struct.unpack(">II", before)
    for even, odd in struct.iter_unpack(f"{order}II", data):
        first = (first + even + second) & _WORD
        second = (second + odd + first) & _WORD
    return struct.pack(">II", first, second)

"""Read rows straight from the pages of a damaged SQLite file, as laid out in sqlite.org/fileformat2.html.

SQLite stops at the first bad page, and cannot reach the good pages under it. Its own recovery extension is not part of
Python's sqlite3.
"""

import io
import struct
from collections.abc import Iterator
from contextlib import suppress
from typing import Any, BinaryIO, NamedTuple

from livecoach.store.repair.wal import PAGE_SIZES

_MAGIC = b"SQLite format 3\0"
_PAGE_SIZE_AT, _RESERVED_AT, _FREELIST_AT = 16, 20, 32
_INDEX_INTERIOR, _TABLE_INTERIOR, _INDEX_LEAF, _TABLE_LEAF = 2, 5, 10, 13
_HEADER_BYTES = {_INDEX_INTERIOR: 12, _TABLE_INTERIOR: 12, _INDEX_LEAF: 8, _TABLE_LEAF: 8}
_NUMBER_BYTES = (0, 1, 2, 3, 4, 6, 8, 8, 0, 0)
"""The size of a number in bytes, by its serial type."""
_NULL, _FLOAT, _ZERO, _ONE, _FIRST_STRING = 0, 7, 8, 9, 12
_LONGEST_RECORD_HEADER = 40
_UNREADABLE = (ValueError, IndexError, struct.error)


class Row(NamedTuple):
    id: int
    values: list[Any]
    """The row's values, with None for any that cannot be read."""


class Pages:
    def __init__(self, file: BinaryIO, logged: dict[int, bytes], roots: list[int]) -> None:
        """The `logged` pages, from the write-ahead log, stand in for the file's own."""
        self._file, self._logged = file, logged
        self._size = _page_size(file, roots)
        self._in_file = -(-file.seek(0, io.SEEK_END) // self._size)
        header = self._page(1)
        self._usable = self._size - (header[_RESERVED_AT] if header.startswith(_MAGIC) else 0)
        self._reached: dict[int, int] = {}
        """The kind of each page that hangs from a root."""
        self.damaged: set[int] = set()
        """The numbers of the damaged pages. The set is complete once all rows and keys have been read."""
        self._walk(list(roots))

    def rows(self) -> Iterator[Row]:
        """Yield the rows of every table.

        If a branch is broken, its leaves are found among the pages that are neither reached nor free.
        """
        leaves = [number for number, kind in sorted(self._reached.items()) if kind == _TABLE_LEAF]
        if self.damaged:
            others = {*range(2, self._in_file + 1), *self._logged} - self._reached.keys() - self._free() - {1}
            leaves += [number for number in sorted(others) if self._page(number)[0] == _TABLE_LEAF]
        for number in leaves:
            page = self._page(number)
            for start in self._cells(number, page):
                try:
                    yield self._row(page, start)
                except _UNREADABLE:
                    self.damaged.add(number)

    def strays(self) -> Iterator[Row]:
        """Whatever looks like a row anywhere on a damaged page. Some may be nonsense, or deleted long ago."""
        for number in sorted(self.damaged):
            if any(page := self._page(number)):
                for start in range(self._usable):
                    with suppress(*_UNREADABLE):
                        yield self._row(page, start)

    def keys(self) -> Iterator[list[Any]]:
        """Yield the keys of every index, from its sound pages. They tell what the tables ought to hold."""
        for number, kind in self._reached.items():
            if kind in (_INDEX_LEAF, _INDEX_INTERIOR):
                page, child_bytes = self._page(number), 4 if kind == _INDEX_INTERIOR else 0
                try:
                    keys = [self._key(page, start + child_bytes) for start in self._cells(number, page)]
                except _UNREADABLE:
                    self.damaged.add(number)
                if number not in self.damaged:
                    yield from keys

    def _page(self, number: int) -> bytes:
        """Read a page. It comes back blank if it is past the end or the disk cannot read it."""
        page = self._logged.get(number) or _read(self._file, (number - 1) * self._size, self._size)
        return page.ljust(self._size, b"\0")

    def _walk(self, waiting: list[int]) -> None:
        while waiting:
            page = self._page(number := waiting.pop())
            self._reached[number] = kind = page[0]
            if kind not in _HEADER_BYTES:
                self.damaged.add(number)
            elif kind in (_TABLE_INTERIOR, _INDEX_INTERIOR):
                for child in (_word(page, at) for at in (8, *self._cells(number, page))):
                    if child in self._reached or not (1 < child <= self._in_file or child in self._logged):
                        self.damaged.add(number)
                    else:
                        self._reached[child] = 0
                        waiting.append(child)

    def _cells(self, number: int, page: bytes) -> list[int]:
        count, content = struct.unpack_from(">HH", page, 3)
        first = _HEADER_BYTES[page[0]]
        if not first + 2 * count <= content <= self._usable:
            self.damaged.add(number)
            return []
        starts = [at for at in struct.unpack_from(f">{count}H", page, first) if content <= at <= self._usable - 4]
        if len(set(starts)) < count:
            self.damaged.add(number)
        return starts

    def _free(self) -> set[int]:
        """Return the numbers of the free pages, which may still hold rows that were deleted."""
        free: set[int] = set()
        trunk = _word(self._page(1), _FREELIST_AT)
        while trunk and trunk not in free:
            page = self._page(trunk)
            free.add(trunk)
            if (count := _word(page, 4)) > self._usable // 4 - 2:
                break
            free.update(struct.unpack_from(f">{count}I", page, 8))
            trunk = _word(page, 0)
        return free

    def _row(self, page: bytes, at: int) -> Row:
        size, at = _varint(page, at)
        rowid, at = _varint(page, at)
        return Row(rowid, self._record(page, at, size, most_local=self._usable - 35))

    def _key(self, page: bytes, at: int) -> list[Any]:
        size, at = _varint(page, at)
        return self._record(page, at, size, most_local=(self._usable - 12) * 64 // 255 - 23)

    def _record(self, page: bytes, at: int, size: int, most_local: int) -> list[Any]:
        columns = _columns(page, at, size)
        if size <= most_local:
            return _values(page[at : at + size], columns)
        least_local = (self._usable - 12) * 32 // 255 - 23
        local = least_local + (size - least_local) % (self._usable - 4)
        if local > most_local:
            local = least_local
        payload, following, seen = bytearray(page[at : at + local]), _word(page, at + local), {0}
        while len(payload) < size and following not in seen:
            seen.add(following)
            overflow = self._page(following)
            payload += overflow[4 : self._usable]
            following = _word(overflow, 0)
        return _values(bytes(payload), columns)


def _read(file: BinaryIO, at: int, count: int) -> bytes:
    try:
        file.seek(at)
        return file.read(count)
    except OSError:
        return b""


def _page_size(file: BinaryIO, roots: list[int]) -> int:
    """Return the page size in the header, or else the smallest at which most roots look like pages of a tree."""

    def likeness(size: int) -> int:
        heads = (_read(file, (root - 1) * size, 8) for root in roots)
        return sum(1 for head in heads if head and head[0] in _HEADER_BYTES and 0 < int.from_bytes(head[5:7]) <= size)

    header = _read(file, 0, _RESERVED_AT)
    stated = int.from_bytes(header[_PAGE_SIZE_AT : _PAGE_SIZE_AT + 2])
    return stated if header.startswith(_MAGIC) and stated in PAGE_SIZES else max(PAGE_SIZES, key=likeness)


def _word(page: bytes, at: int) -> int:
    return int.from_bytes(page[at : at + 4])


def _varint(data: bytes, at: int) -> tuple[int, int]:
    """Return the number at `at`, and where it ends. Nothing of ours is large enough to need the ninth byte."""
    number = 0
    for end in range(at, at + 8):
        number = number << 7 | data[end] & 0x7F
        if data[end] < 0x80:
            return number, end + 1
    raise ValueError


def _columns(page: bytes, start: int, size: int) -> list[tuple[int, int, int]]:
    """Each value's serial type, start and end within a record. They must fill it exactly."""
    header_bytes, at = _varint(page, start)
    if not 1 < header_bytes <= _LONGEST_RECORD_HEADER:
        raise ValueError
    columns, end = [], header_bytes
    while at < start + header_bytes:
        serial, at = _varint(page, at)
        length = (serial - _FIRST_STRING) // 2 if serial >= _FIRST_STRING else _NUMBER_BYTES[serial]
        columns.append((serial, end, end + length))
        end += length
    if end != size:
        raise ValueError
    return columns


def _values(payload: bytes, columns: list[tuple[int, int, int]]) -> list[Any]:
    return [_value(serial, payload[start:end]) if end <= len(payload) else None for serial, start, end in columns]


def _value(serial: int, data: bytes) -> Any:
    if serial == _NULL:
        return None
    if serial == _FLOAT:
        return struct.unpack(">d", data)[0]
    if serial in (_ZERO, _ONE):
        return serial - _ZERO
    if serial < _FIRST_STRING:
        return int.from_bytes(data, signed=True)
    if serial % 2 == 0:
        return data
    try:
        return data.decode()
    except UnicodeDecodeError:
        return None

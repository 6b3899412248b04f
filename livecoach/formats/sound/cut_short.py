"""Whether a sound file ends before its own framing says that it should. FFmpeg makes do, and does not say so.

A file that was streamed, with no length written, is taken to be whole.
"""

import re
from pathlib import Path

_HEAD_BYTES = 200
_OPEN_ENDED_BYTES = 0x7FFF_0000
"""A recorder that cannot go back to write a WAV's length declares more than this."""
_ID3_HEADER_BYTES = 10
_XING_FRAMES, _XING_BYTES = 1, 2
"""Flags in an MP3's first frame, for the counts that follow them."""
_MATROSKA, _SEGMENT = bytes.fromhex("1a45dfa3"), bytes.fromhex("18538067")
_OGG_PAGE = b"OggS\0"
_OGG_HEADER_BYTES, _LONGEST_OGG_PAGE_BYTES = 27, 65_307


def is_cut_short(path: Path) -> bool:
    if not path.is_file():  # a pipe's bytes can be read only once
        return False
    size = path.stat().st_size
    with path.open("rb") as file:
        head = file.read(_HEAD_BYTES)
        if head.startswith(b"RIFF"):
            return size < int.from_bytes(head[4:8], "little") < _OPEN_ENDED_BYTES
        if head.startswith(_MATROSKA):
            return size < _matroska_bytes(head)
        if head.startswith(_OGG_PAGE):
            file.seek(max(0, size - 2 * _LONGEST_OGG_PAGE_BYTES))
            return not _ends_with_a_whole_page(file.read())
        file.seek(tag_bytes := _id3_bytes(head))
        return size < tag_bytes + _mp3_bytes(file.read(_HEAD_BYTES))


def _id3_bytes(head: bytes) -> int:
    """The size of the ID3 tag that opens a file, or 0. The tag's header gives its length with seven bits to a byte."""
    if not head.startswith(b"ID3"):
        return 0
    return _ID3_HEADER_BYTES + sum(byte << 7 * at for at, byte in enumerate(reversed(head[6:_ID3_HEADER_BYTES])))


def _mp3_bytes(frame: bytes) -> int:
    """The size that an MP3's first frame declares, or 0 if the encoder did not say."""
    found = re.match(rb"\xff.{12,37}?(?:Xing|Info)\0\0\0(.)(.{4})(.{4})", frame, re.DOTALL)
    if not found or not found[1][0] & _XING_BYTES:
        return 0
    return int.from_bytes(found[3] if found[1][0] & _XING_FRAMES else found[2])


def _matroska_bytes(head: bytes) -> int:
    """The size that a Matroska file declares, or 0.

    The leading zeros of the segment's length give that field's width. A field of all ones means that the length is not
    known.
    """
    before, _, after = head.partition(_SEGMENT)
    if not after or not after[0]:
        return 0
    width = 9 - after[0].bit_length()
    unknown = (1 << 7 * width) - 1
    length = int.from_bytes(after[:width]) & unknown
    return 0 if length == unknown else len(before) + len(_SEGMENT) + width + length


def _ends_with_a_whole_page(tail: bytes) -> bool:
    """Whether an Ogg file's last page is whole.

    A page's header ends with the count of its pieces. Their lengths follow, and then the pieces themselves.
    """
    page = tail[tail.rfind(_OGG_PAGE) :]
    if len(page) < _OGG_HEADER_BYTES:
        return _OGG_PAGE not in tail
    pieces_at = _OGG_HEADER_BYTES + page[_OGG_HEADER_BYTES - 1]
    return len(page) >= pieces_at + sum(page[_OGG_HEADER_BYTES:pieces_at])

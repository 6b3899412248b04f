"""From users' bytes to text, and from their text to what is safe to show."""

import codecs
import re
from contextlib import suppress

_WIDENED = {
    "shift_jis": "cp932", "gb2312": "gb18030", "gbk": "gb18030", "euc_kr": "cp949", "big5": "cp950",
    "iso8859-1": "cp1252",
}  # fmt: skip
"""Windows programs declare the standard, and then write their own larger set of characters."""
_OTHER_NAMES = {"windows-31j": "cp932", "x-sjis": "cp932", "x-gbk": "gbk", "windows-949": "cp949"}
_EVERYDAY = {
    "cp949": rb"[\xb0-\xc8][\xa1-\xfe]",
    "gbk": rb"[\xa1\xa3\xb0-\xd7][\xa1-\xfe]",
    "cp932": rb"[\x81-\x83\x88-\x98][\x40-\xfc]",
    "cp950": rb"[\xa1\xa4-\xc6][\x40-\x7e\xa1-\xfe]",
    "cp1251": rb"[\xa8\xb8\xc0-\xff]",
}
"""The bytes of a common character in Korean, Chinese, Japanese, traditional Chinese and Russian; narrowest first."""
_EVERYDAY_SHARE = 0.8
"""This share of the bytes outside ASCII must be in words made of one script's common characters. Chosen."""
_FEWEST_BYTES = 4
"""At least one word in the script must have this many different bytes, so that a row of dashes is no word. Chosen."""
_CONTROLS = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069]")
"""The characters that move a terminal's cursor, give it orders, or turn its text back to front."""


def decode(data: bytes, only_unicode: bool = False, declared: str = "") -> str:
    """Text in any usual encoding, with newlines for line ends.

    Eight-bit text is in the encoding that it declares, or else in the likeliest of Windows', unless that is refused.
    """
    text = None if not declared else _as_declared(data, declared.lower())
    if text is None and data.count(0) > len(data) // 8:
        from charset_normalizer import from_bytes

        wide = ["utf_16", "utf_16_le", "utf_16_be", "utf_32", "utf_32_le", "utf_32_be"]
        readings = [str(match) for match in from_bytes(data, cp_isolation=wide, threshold=1.0)]
        text = max(readings, key=lambda reading: reading.count(" ") + reading.count("\n"), default=None)
    if text is None:
        try:
            text = data.decode("utf-8")
        except UnicodeDecodeError:
            if only_unicode:
                raise
            text = data.decode("utf-8" if _is_mostly_utf_8(data) else _undeclared(data), errors="replace")
    for old, new in (("\r\r\n", "\n"), ("\r\n", "\n"), ("\r", "\n"), ("\ufeff", ""), ("\x1a", " "), ("\0", " ")):
        text = text.replace(old, new)
    return text


def _as_declared(data: bytes, label: str) -> str | None:
    """The text in its declared encoding.

    None if that is unknown, or an editor has plainly saved it as Unicode since.
    """
    with suppress(LookupError, UnicodeError):
        name = codecs.lookup(_OTHER_NAMES.get(label, label)).name
        is_utf_8 = not data.isascii() and data.decode(errors="ignore").encode() == data
        if not name.startswith("utf") and not is_utf_8:
            return data.decode(_WIDENED.get(name, name), errors="replace")
    return None


def _undeclared(data: bytes) -> str:
    """Guess the encoding of eight-bit text.

    A Western word has an accent here and there among plain letters. Other scripts have whole words of them.
    """
    outside_ascii = len(re.findall(rb"[\x80-\xff]", data))
    for name, character in _EVERYDAY.items():
        words = re.findall(rb"(?<![A-Za-z\x80-\xff])(?:%s){1,200}(?![A-Za-z\x80-\xff])" % character, data)
        covered = sum(byte > 0x7F for word in words for byte in word)
        if covered >= _EVERYDAY_SHARE * outside_ascii and any(len(set(word)) >= _FEWEST_BYTES for word in words):
            return name
    return "cp1252"


def _is_mostly_utf_8(data: bytes) -> bool:
    """Whether the data has more letters that only UTF-8 would make than bytes that UTF-8 cannot read."""
    text = data.decode(errors="replace")
    return len(text) - len(text.encode("ascii", errors="ignore")) > 2 * text.count("\ufffd")


def printable(text: str) -> str:
    """One line of a user's text, with nothing in it that a terminal would obey."""
    return " ".join("".join(c if c.isprintable() else " " for c in text).split())


def without_controls(text: str) -> str:
    """Put a space for each control character. Unlike `printable`, this leaves every ordinary name just as it is."""
    return _CONTROLS.sub(" ", text)

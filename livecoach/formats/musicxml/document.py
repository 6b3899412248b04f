"""From the bytes of a MusicXML file, plain or compressed, to its text and its tree."""

import html
import io
import re
import zipfile
import zlib
from typing import NamedTuple
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException, ElementTree

from livecoach import limits
from livecoach.errors import FileError
from livecoach.files import decode

_DECLARED = re.compile(rb"""\s{0,99}<\?xml[^>]{0,99}encoding\s*=\s*["']([\w.:-]{1,40})["']""")
_NOTE_TAG = re.compile(r"<!--.*?(?:-->|\Z)|<!\[CDATA\[.*?(?:\]\]>|\Z)|(<(?:\w+:)?note)(?=[\s/>])([^<>]*)", re.DOTALL)
_ID = re.compile(r"""\sid\s*=\s*(["'])(.*?)\1""", re.DOTALL)
_PROPER_ID = re.compile(r"[A-Za-z_][\w.-]{0,99}", re.ASCII)


class Document(NamedTuple):
    text: str
    """The XML as in the file, but declaring no encoding, and with an id of its own on every note."""
    root: Element
    replaced_ids: dict[str, str | None]
    """For each id that was given here, what the file had."""

    def own_id(self, note: Element) -> str | None:
        page_id = note.get("id", "")
        return self.replaced_ids.get(page_id, page_id)


def open_document(data: bytes) -> Document:
    text, replaced = _with_ids(_text(_unzip(data) if data.startswith(b"PK") else data))
    return Document(text, _parse(text), replaced)


def number(text: str | None, otherwise: float = 0.0) -> float:
    try:
        value = float(text or "")
    except ValueError:
        return otherwise
    return value if abs(value) < 1e7 else otherwise


def _unzip(data: bytes) -> bytes:
    def member(archive: zipfile.ZipFile, name: str) -> bytes:
        with archive.open(name) as file:
            content = file.read(limits.SCORE_BYTES + 1)
        if len(content) > limits.SCORE_BYTES:
            raise FileError(f"it unzips to more than {limits.SCORE_BYTES // 1_000_000} MB. Split it into movements.")
        return content

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            names = [name for name in archive.namelist() if name.lower().endswith("xml")]
            if "META-INF/container.xml" in names:
                names.remove("META-INF/container.xml")
                listed = _parse(_text(member(archive, "META-INF/container.xml"))).iter("rootfile")
                names = [name for entry in listed if (name := entry.get("full-path", "")) in names] + names
            return member(archive, names[0])
    except (zipfile.BadZipFile, zlib.error, IndexError, EOFError, OSError, RuntimeError, ValueError):
        raise FileError("it is not a whole compressed MusicXML file. Save or download it again.") from None


def _text(data: bytes) -> str:
    if data.count(b"<") > limits.XML_TAGS:
        raise FileError(f"it holds more than {limits.XML_TAGS:,} XML tags. Split it into movements.")
    declared = _DECLARED.match(data)
    return re.sub(r"^\s*<\?xml[^>]*>", "", decode(data, declared=declared[1].decode() if declared else "")).strip()


def _with_ids(text: str) -> tuple[str, dict[str, str | None]]:
    """Give an id to each note that has none, or shares one, or has one that a page could not use."""
    prefix = "lc" + "x" * max((len(run) + 1 for run in re.findall(r"lc(x{0,50})-\d", text)), default=0)
    replaced: dict[str, str | None] = {}
    seen: set[str] = set()

    def named(tag: re.Match[str]) -> str:
        if not tag[1]:
            return tag[0]
        own = _ID.search(tag[2])
        if own and own[2] not in seen and _PROPER_ID.fullmatch(own[2]):
            seen.add(own[2])
            return tag[0]
        given = f"{prefix}-{len(replaced) + 1}"
        replaced[given] = html.unescape(own[2]) if own else None
        return f'{tag[1]} id="{given}"{_ID.sub("", tag[2])}'

    return _NOTE_TAG.sub(named, text), replaced


def _parse(text: str) -> Element:
    try:
        root = ElementTree.fromstring(text)
    except DefusedXmlException:
        raise FileError("it defines XML entities, which scores never need. Export it again as MusicXML.") from None
    except (ParseError, ValueError) as error:
        raise FileError(f"its XML is broken ({error}). Export it again as MusicXML.") from None
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
    return root

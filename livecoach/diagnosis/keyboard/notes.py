"""Wrong, missed and extra keys, by bar and hand."""

from itertools import groupby

from livecoach.diagnosis.evidence import Notes
from livecoach.diagnosis.feedback import Finding
from livecoach.diagnosis.keyboard.page import KeyboardPage
from livecoach.diagnosis.kinds import Kind
from livecoach.diagnosis.words import Pitch
from livecoach.events import ExtraKey, MissedKeys, WrittenKey, WrongKey
from livecoach.music.note import DOUBTFUL, Hand

_SIGNS = {"#": "sharp", "b": "flat", "##": "double sharp", "bb": "double flat"}


def in_words(name: str) -> str:
    """Put a note's name into words: F#4 is "F sharp", and F4 is "F natural"."""
    return f"{name[0]} {_SIGNS.get(name[1:].rstrip('-0123456789'), 'natural')}"


def wrong(key: WrongKey, page: KeyboardPage) -> Finding:
    """A sharp or flat that was left off is said in words, since "F4 for F#4" is easily misread."""
    index = key.instead_of.score_index
    played, written = page.played(key.midi, index), page.written(key.instead_of)
    if played.name == written.name.replace("#", "").replace("b", ""):
        played, written = (Pitch(each.midi, in_words(each.name)) for each in (played, written))
    return Finding(Kind.WRONG_NOTE, key.time_s, Notes(played, (written,)), page.place(index, page.hand(index)))


def extra(key: ExtraKey, page: KeyboardPage) -> list[Finding]:
    if key.certainty < DOUBTFUL:
        return []
    place = page.place(key.after, page.hand(key.beside))
    return [Finding(Kind.EXTRA_NOTE, key.time_s, Notes(page.played(key.midi, key.after)), place)]


def missed(passed: MissedKeys, page: KeyboardPage) -> list[Finding]:
    """One finding for each chord of each hand, and one for its gracenotes."""

    def chord(key: WrittenKey) -> tuple[float, Hand, bool]:
        return page.tune.notes[key.score_index].start, page.hand(key.score_index), key.grace

    findings = []
    for (_, hand, graces), group in groupby(sorted(passed.keys, key=chord), key=chord):
        keys = list(group)
        evidence = Notes(meant=tuple(map(page.written, keys)), graces=graces)
        kind = Kind.MISSED_ORNAMENT if graces else Kind.MISSED_NOTE
        findings.append(Finding(kind, passed.time_s, evidence, page.place(keys[0].score_index, hand)))
    return findings

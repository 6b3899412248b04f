"""Reader for ABC: its tunes, their voices and the order of their parts."""

import re

from livecoach import limits
from livecoach.errors import FileError
from livecoach.formats.abc import fields as abc_fields
from livecoach.formats.abc.voice import TOKENS, VoiceReader
from livecoach.formats.score.draft import Draft, ScoreFile, Staff
from livecoach.formats.score.repeats import RepeatMark, Sign
from livecoach.music import titles

_FIELD = re.compile(r"([A-Za-z+]):(?![|:])(.*)|(T):(.*)")
_GROUPING = re.compile(r"\s*(?:%%|I:\s*)(?:score|staves)\b(.*)")
_KEYBOARD = re.compile(
    r"piano|keyboard|organ|harpsichord|klavier|right|left|\b[rl]\.?h\b|treble|^bass$|^$", re.IGNORECASE
)
_LEFT_HAND = re.compile(r"left|\bl\.?h\b", re.IGNORECASE)
_MOST_VOICES = 32
_BASS_BELOW = 57
"""With no clef given, a voice is a left hand if most of it lies under this A. Chosen."""


def charset(data: bytes) -> str:
    declared = re.search(rb"(?:%%|I:)abc-charset +([\w.-]{1,40})", data)
    return declared[1].decode() if declared else ""


def read(text: str) -> ScoreFile:
    reading = ScoreFile()
    tune, finished = _Tune(reading), False
    for number, raw in enumerate(text.split("\n"), 1):
        line = re.sub(r"(?<!\\)%.*", "", raw).strip()
        field = _FIELD.fullmatch(line)
        tune.line = number
        if field and field[1] == "X":
            tune.close()
            tune, finished = _Tune(reading), False
        elif grouping := _GROUPING.match(raw):
            tune.grouping = grouping[1]
        elif field and (not finished or field[1] == "V"):
            tune.field(field[1] or field[3], (field[2] or field[4] or "").strip())
        elif tune.in_body and line and (not finished or "|" in line):
            tune.music(line)
        elif not raw.strip():  # ends the tune, though bars after a stray blank line are still taken
            finished = tune.has_notes
    tune.close()
    return reading


class _Tune:
    def __init__(self, reading: ScoreFile) -> None:
        self._reading = reading
        self.line = 0
        self.in_body = False
        self.grouping = ""
        self._about: dict[str, list[str]] = {"T": [], "C": [], "R": []}
        self._header = VoiceReader(self._complain)
        self._voices: dict[str, VoiceReader] = {}
        self._current: VoiceReader | None = None
        self._tempo = self._play_parts = self._part = ""

    @property
    def has_notes(self) -> bool:
        return any(voice.draft.has_notes for voice in self._voices.values())

    def field(self, name: str, value: str) -> None:
        if name in self._about:
            self._about[name] += [value.replace("\\%", "%")] if value else []
        elif name == "V":
            self._choose_voice(value)
        elif name == "P":
            self._set_parts(value)
        elif name == "Q" and not self.has_notes:
            self._tempo = self._tempo or value
        elif self._current:
            self._current.field(name, value)
        else:
            self._set_for_all(name, value)

    def music(self, line: str) -> None:
        for token in TOKENS.finditer(line):
            if token["field"]:
                self.field(token["field"], token["value"].strip())
            elif not token["skip"]:
                self._current = self._current or next(iter(self._voices.values()), None) or self._voice("")
                self._current.take(token)
        if self._current:
            self._current.jumps.end_line()

    def close(self) -> None:
        for voice in self._voices.values():
            voice.jumps.bar_line(closing=True)
            self._order_parts(voice)
        voices = {name: voice for name, voice in self._voices.items() if voice.draft.has_notes}
        if not voices:
            return
        keyboard = _keyboard(voices, self.grouping)
        groups: list[list[list[str]]] = []
        for name in voices:
            group = keyboard if any(name in staff for staff in keyboard) else [[name]]
            groups += [] if group in groups else [group]
        melody = self._draft(groups[0], voices, named=len(groups) > 1)
        self._reading.add(melody)
        for group in groups[1:]:
            draft = self._draft(group, voices, named=True)
            draft.title = titles.with_voice(melody.title, draft.staves[0].name)
            self._reading.add_voice(draft, melody)

    def _complain(self, text: str) -> None:
        self._reading.warn(self.line, text)

    def _set_for_all(self, name: str, value: str) -> None:
        """Apply a field that comes in the header, or after it but ahead of any voice's music."""
        self._header.field(name, value)
        for voice in self._voices.values():
            if self.in_body:
                voice.field(name, value)
            elif name == "K":
                voice.take_header(self._header)
        self.in_body |= name == "K"

    def _choose_voice(self, value: str) -> None:
        name = (value.split() or [""])[0]
        if name not in self._voices and name == "1" and "" in self._voices:  # the voice that began with no V: field
            self._voices = {key or name: voice for key, voice in self._voices.items()}
        voice = self._voice(name)
        voice.field("V", value[len(name) :])
        self._current = voice if self.in_body else None

    def _voice(self, name: str) -> VoiceReader:
        if name not in self._voices:
            if len(self._voices) == _MOST_VOICES:
                raise FileError(f"it has more than {_MOST_VOICES} voices in one tune. Take some out.")
            self._voices[name] = voice = VoiceReader(self._complain)
            if self.in_body:
                voice.take_header(self._header)
            if self._part:
                voice.part_starts[len(voice.draft.items)] = self._part
        return self._voices[name]

    def _set_parts(self, value: str) -> None:
        """Obey a P: field.

        In the header it gives the order of the parts. In the body it begins a part, in the current voice and in each
        that has not yet had that part.
        """
        if not self.in_body:
            self._play_parts = abc_fields.order_of_parts(value)
            return
        self._part = value
        for voice in self._voices.values():
            if voice is self._current or value not in voice.part_starts.values():
                voice.part_starts[len(voice.draft.items)] = value

    def _order_parts(self, voice: VoiceReader) -> None:
        if not self._play_parts or not set(self._play_parts) <= set(voice.part_starts.values()):
            return
        items, cuts = voice.draft.items, sorted(voice.part_starts)
        parts = {voice.part_starts[a]: items[a:b] for a, b in zip(cuts, [*cuts[1:], len(items)])}
        if sum(len(parts[name]) for name in self._play_parts) > 2 * limits.SCORE_NOTES:
            raise FileError("its P: field asks for too many parts. Shorten it.")
        played = [item for name in self._play_parts for item in (*parts[name], RepeatMark(Sign.PART_END))]
        voice.draft.items = items[: cuts[0]] + played

    def _draft(self, staves: list[list[str]], voices: dict[str, VoiceReader], named: bool) -> Draft:
        """One player's music: a voice, or a keyboard's staves."""
        first = voices[staves[0][0]]
        draft = first.draft
        draft.title, draft.composer, draft.kind = (next(iter(self._about[name]), "") for name in "TCR")
        if harmony := next(filter(titles.is_harmony, self._about["T"][1:]), None):
            draft.title = titles.with_voice(draft.title, harmony)
        draft.head_with(*abc_fields.tempo(self._tempo, self._header.metre.beat_quarters))
        if len(staves) > 1:
            clefs = [voices[staff[0]].clef or usual for staff, usual in zip(staves, ["G2", *["F4"] * len(staves)])]
            draft.staves = [
                Staff("Keyboard" if named else "", clef, [voices[name].draft for name in staff])
                for staff, clef in zip(staves, clefs)
            ]
        elif named or first.clef:
            label = first.name or (staves[0][0] if not staves[0][0].isdecimal() else f"voice {staves[0][0]}")
            draft.staves = [Staff(label if named else "", first.clef, [draft])]
        return draft


def _keyboard(voices: dict[str, VoiceReader], grouping: str) -> list[list[str]]:
    """The voices on each staff of a keyboard: those that a brace joins, or else treble and bass ones that no other
    instrument is named for. Nothing, if there is no keyboard."""
    staves = [[name for name in staff if name in voices] for staff in abc_fields.braced_staves(grouping)]
    if not staves and all(_KEYBOARD.search(voice.name) for voice in voices.values()):
        left = [name for name, voice in voices.items() if _is_left_hand(name, voice)]
        staves = [[name for name in voices if name not in left], left]
    staves = [staff for staff in staves if staff]
    are_pipes = all(voices[name].draft.fits_chanter for staff in staves for name in staff)
    return staves if len(staves) > 1 and not are_pipes else []


def _is_left_hand(name: str, voice: VoiceReader) -> bool:
    pitches = sorted(midi for sound in voice.draft.sounds for midi in sound.pitches)
    return (
        voice.clef == "F4"
        or bool(_LEFT_HAND.search(f"{name} {voice.name}"))
        or pitches[len(pitches) // 2] < _BASS_BELOW
    )

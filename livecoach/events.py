"""The engine's measurements, which are facts about the playing. None says whether it was good."""

from dataclasses import dataclass
from typing import NamedTuple

from livecoach.music.embellishments import Form
from livecoach.music.key import Key
from livecoach.music.note import Hand, Label
from livecoach.music.tune import Tune


class LabelledNote(NamedTuple):
    """A played note and its label. The engine may revise it, under the same `number`, until it is `settled`."""

    number: int
    onset_s: float
    duration_s: float
    midi: int
    name: str
    row: int
    """The note is drawn in this row: its degree on pipes, and otherwise its MIDI number."""
    label: Label
    first_label: Label
    p_grace: float
    settled: bool = False
    ornament: str | None = None
    form: str | None = None
    score_index: int | None = None
    score_id: str | None = None
    velocity: int = 100
    certainty: float = 1.0
    voice: int | None = None
    """On a keyboard, the notes of one voice share this number."""
    late_s: float | None = None
    """With a score, the note came this long after its time, going by the tempo of the notes before."""

    @property
    def end_s(self) -> float:
        return self.onset_s + self.duration_s


class MelodyNoteSpan(NamedTuple):
    """A melody note's share of the time, with its embellishment's counted in."""

    time_s: float
    midi: int
    """The pitch is given as written, so on pipes Low A is 69."""
    graces: tuple[int, ...] = ()
    opens_phrase: bool = False
    score_index: int | None = None
    end_s: float = 0.0
    """The note itself stopped sounding at this time."""
    chord: tuple[int, ...] = ()
    """On a keyboard, the lower notes struck with it."""


class Position(NamedTuple):
    """The last note played in the score, as now believed."""

    score_index: int | None


@dataclass(frozen=True, slots=True)
class TuneChosen:
    """Score indexes from here on refer to this tune."""

    tune: Tune | None


class FitToTune(NamedTuple):
    """How a settled note fits the chosen tune. It precedes every other measurement of that note against the score."""

    time_s: float
    score_index: int | None
    sure: bool
    """Whether the notes on both sides are in their places too. While a player finds their way in, they are not."""
    fits: bool
    """Whether the playing is this tune at all. While it is not, it is measured as if there were no score."""


# Time


class TempoEstimate(NamedTuple):
    time_s: float
    bpm: float
    reference_bpm: float
    """The tempo that was set, or else the one that the player set out at."""
    late_s: float
    """How late this beat was against the metronome, or else against the beats before it."""
    wobble_s: float
    dot_ratio: float | None
    rubato: bool = False
    """Whether the player is free to bend the time."""
    against_click: bool = False

    @property
    def drift(self) -> float:
        return self.bpm / self.reference_bpm - 1


class TempoShift(NamedTuple):
    """The tempo has left its reference by more than give and take explains. Each such episode is reported once."""

    estimate: TempoEstimate
    over_s: float | None
    """How long the tempo took to move so far, or None if the reference is a tempo that was set."""


class Stride(NamedTuple):
    """The time from one melody note to the next, where both are surely in their places in the score."""

    time_s: float
    """When the next note began, or its embellishment."""
    score_index: int
    next_index: int
    quarters: float
    length_s: float
    quarter_s: float
    """The player's pace over the notes before."""
    silent_s: float
    embellishment_s: float
    next_embellishment_s: float
    next_form: Form | None


# Pipes


class Stray(NamedTuple):
    note: LabelledNote
    semitones: int
    """The stray's pitch, in semitones above Low A."""


class NoteChange(NamedTuple):
    """A move from one note to the next in which fingers could have crossed, and anything that sounded between."""

    before: LabelledNote
    after: LabelledNote
    strays: tuple[Stray, ...]
    clarity: float
    """How surely gracenotes have been heard lately. In a ringing room, one may be played and not heard."""
    origin: int | None = None
    target: int | None = None
    """For a change into or out of a first gracenote, `origin` and `target` are the melody notes on either side."""


class PlayedEmbellishment(NamedTuple):
    time_s: float
    form: Form
    """The embellishment that was played, or was meant."""
    target: int
    lost: int | None = None
    """The index of the part that did not sound. If a part was lost, the others are not measured."""
    parts_s: tuple[float, ...] = ()
    expert_s: tuple[float, ...] = ()
    evenness: float = 0.0
    """Evenness is 1 when the parts are in an expert's proportions, at whatever pace."""
    interrupted: bool = False
    """Whether a stray sounded inside the embellishment."""


class PipeScorePosition(NamedTuple):
    """Where a melody note belongs in a pipe score."""

    score_index: int
    sure: bool
    in_place: bool
    extra: bool
    """Whether the note came after the one at `score_index`, and has no place of its own."""
    skipped: tuple[int, ...]
    """The written notes that were passed over on the way here, leaving out any that could not have been heard."""
    follows_on: bool
    """Whether the note came straight from the written note before, so that its written gracenotes are expected."""
    written_graces: tuple[int, ...]


class MelodyArrival(NamedTuple):
    """A settled melody note on the pipes, and how it was reached."""

    note: LabelledNote
    graces: tuple[int, ...]
    forms: tuple[Form, ...]
    """The embellishments that the gracenotes spell."""
    embellishment: PlayedEmbellishment | None
    placement: PipeScorePosition | None
    clarity: float
    origin: int | None
    """The melody note before, if the phrase has had one."""
    silent_s: float
    """The silence since the melody note before ended."""
    lifted_ahead_s: tuple[float, ...]
    """The lengths of the lifted gracenotes that have been played since, and are not yet settled."""


class RangeMisfit(NamedTuple):
    """Many notes lie off the chanter's scale. The engine reports this only once."""

    time_s: float
    low_a: int
    likeliest_low_a: int


# Keyboards


class Strike(NamedTuple):
    onset_s: float
    midi: int
    end_s: float | None
    """When the key came up, or None while it is still down."""
    pedalled: bool


class Chord(NamedTuple):
    """Three or more keys under one hand, in the order struck."""

    strikes: tuple[Strike, ...]
    written: bool
    """True if a score says that the keys belong together, and False if they only came close together."""


class BrushedKey(NamedTuple):
    """A key that went down only because its neighbour did."""

    time_s: float
    midi: int
    meant: int


class PlayedOrnament(NamedTuple):
    time_s: float
    name: str
    midi: int


class Run(NamedTuple):
    """A scale passage, and how even it was."""

    time_s: float
    notes: int
    time_spread: float
    """The deviation of the notes' lengths, as a share of their mean."""
    loudness_spread: float
    """The deviation of the notes' velocities. Both spreads leave out any steady speeding up or swelling."""


class WrittenKey(NamedTuple):
    """A note or gracenote of a keyboard score."""

    score_index: int
    midi: int
    grace: bool


class WrongKey(NamedTuple):
    """A key played in place of a written one. Differences from a score are measured only where the place is sure."""

    time_s: float
    midi: int
    """The key that was played, less any semitones that its whole hand is out by."""
    instead_of: WrittenKey


class ExtraKey(NamedTuple):
    time_s: float
    midi: int
    certainty: float
    after: int
    beside: int
    """`after` is the score index reached.

    `beside` is that of the nearby note closest in pitch, which tells the hand.
    """


class MissedKeys(NamedTuple):
    time_s: float
    keys: tuple[WrittenKey, ...]


class Leap(NamedTuple):
    """A bar or more was passed over, with no pause."""

    time_s: float
    first_index: int
    last_index: int
    next_index: int
    """The three indexes give the first and last notes left out, and the note where the playing went on."""


class Shifted(NamedTuple):
    """One or both hands are playing their notes elsewhere on the keyboard. Each such note brings this measurement."""

    time_s: float
    score_index: int
    """The index of a shifted note a little earlier. When a shift is first measured, this is its first note."""
    semitones: dict[Hand, int]
    """How far each hand that is playing has shifted."""


class KeyStride(NamedTuple):
    """The time from one moment of a keyboard score to the next that was played."""

    time_s: float
    """When the next moment began."""
    score_index: int
    next_index: int
    start: float
    end: float
    """`start` and `end` are in quarters from the start of the tune."""
    length_s: float
    idle_s: float
    silent_s: float
    """When the stride ended, no key had been struck for `idle_s`, and none had been down for `silent_s`."""
    direct: bool
    """Whether the player went straight on, passing over nothing and trying nothing again."""
    loose: bool
    """Whether either end has gracenotes, an ornament or a rolled chord, and so no exact time."""
    left_late_s: float | None
    """How long after the right hand the left came down at the stride's start, if they are written together."""


Compared = FitToTune | WrongKey | ExtraKey | MissedKeys | Leap | Shifted | KeyStride
"""What is measured of one key against a score. The key's FitToTune comes first."""


class Reconsidered(NamedTuple):
    """Later notes have shown that the keys settled since `time_s` belong elsewhere in the score."""

    time_s: float
    old: tuple[LabelledNote, ...]
    new: tuple[LabelledNote, ...]
    """`old` and `new` hold the notes that were already reported, as they were and as they are now."""
    measured: tuple[Compared, ...]
    """These measurements replace all that was measured of those keys."""


class KeyChange(NamedTuple):
    time_s: float
    key: Key


Reported = LabelledNote | MelodyNoteSpan | Position | TuneChosen | TempoEstimate | Run | KeyChange
"""The measurements that reach displays as they are. The others are seen only through what diagnosis makes of them."""

Measurement = (
    Reported
    | Compared
    | Reconsidered
    | TempoShift
    | Stride
    | NoteChange
    | MelodyArrival
    | RangeMisfit
    | Chord
    | BrushedKey
    | PlayedOrnament
)

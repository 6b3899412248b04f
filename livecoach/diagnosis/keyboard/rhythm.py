"""A keyboard player's time against the score: hesitations, and notes or rests held for the wrong value.

Both are judged against the player's own pace. Expression bends the time by degrees, where a miscount breaks it by a
whole value and then goes on as before. So the more someone bends it, and the more the page invites them to, the more
it takes to be called a fault.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import takewhile

from livecoach.diagnosis.evidence import LONGEST_STOP_S, Hesitation
from livecoach.diagnosis.feedback import Evidence, Finding
from livecoach.diagnosis.keyboard.pace import PACE_STRIDES, Pace, Timed
from livecoach.diagnosis.keyboard.page import KeyboardPage
from livecoach.diagnosis.kinds import Kind
from livecoach.events import KeyStride, WrittenKey
from livecoach.music.note import ROUNDING_QUARTERS
from livecoach.music.tune import ScoreNote

STOP_S, STOP_SHARE = 2.2, 0.6
"""In mid-phrase, a wait of this time and this share of the note's own time is a hesitation from any player. Chosen."""
STUMBLE_S, STUMBLE_TIMES = 0.9, 2.4
"""From a steady player, this wait is a hesitation if the note also takes this many times its own time. Chosen."""
BETWEEN_PHRASES_S = 2.6
"""Between phrases, a wait up to this long is only a breath. Chosen."""
PHRASE_BARS = 4
"""Where the score shows no break, a phrase may end at every multiple of this many bars. Chosen."""
CLOSING_BARS = 3
"""A player who is not steady may take any amount of time over this many closing bars. Chosen."""
PACE_REGAINED = 2
"""This many strides must keep the old pace after a miscount. Otherwise the tempo has changed. Chosen."""
MOST_OF_A_RUN = 0.6
"""A run of strides that left the pace is a miscount only if this share plainly had other note values. Chosen."""
_FREE = ("fermata", "section")
_FRACTIONS = {0.25: "¼", 0.5: "½", 0.75: "¾"}


@dataclass(frozen=True)
class WrongLength(Evidence):
    name: str
    """The name of the first note concerned, which is empty for a rest."""
    notes: int
    played_beats: float
    written_beats: float

    @property
    def what(self) -> str:
        return "notes" if self.notes > 1 else self.name or "rest"

    @property
    def way(self) -> str:
        return "long" if self.played_beats > self.written_beats else "short"

    @property
    def which(self) -> str:
        if self.notes > 1:
            return f"the {self.notes} notes from the {self.name or 'rest'}"
        return f"the {self.what}"

    @property
    def played(self) -> str:
        return f"about {_beats(self.played_beats)}" if self.played_beats > min(_FRACTIONS) / 2 else "no time"

    @property
    def written(self) -> str:
        return f"the page gives {_beats(self.written_beats)}"


def _beats(count: float) -> str:
    """Put a number of beats into words, to the nearest quarter beat, or the nearest half from two beats up."""
    parts = 4 if count < 2 else 2
    whole, fraction = divmod(max(1, round(count * parts)) / parts, 1)
    return f"{int(whole) or ''}{_FRACTIONS.get(fraction, '')} beat{'s' * (whole + fraction > 1)}"


class LengthDetector:
    def __init__(self, page: KeyboardPage) -> None:
        self._page, self._pace = page, Pace(page.tune)

    def go_back(self, time_s: float) -> None:
        self._pace.go_back(time_s)

    def judge(self, stride: KeyStride) -> list[Finding]:
        if not (timed := self._pace.take(stride)):
            return []
        if not timed.kept:
            return [self._hesitation(timed)] if self._is_hesitation(0) else []
        return self._miscount() if timed.in_a_row == PACE_REGAINED else []

    def _is_hesitation(self, ago: int) -> bool:
        timed = self._pace.timed[ago]
        stride, due_s = timed.stride, timed.stride.length_s - timed.wait_s
        wait_s = min(timed.wait_s, stride.idle_s)
        if not STUMBLE_S < wait_s < LONGEST_STOP_S or not stride.direct or self._is_free(ago):
            return False
        steady, tune = self._pace.is_steady(ago), self._page.tune
        if not steady and tune.notes[stride.score_index].step >= len(tune.order) - CLOSING_BARS:
            return False
        if self._ends_phrase(stride):
            return wait_s > max(BETWEEN_PHRASES_S, due_s) and not self._pace.eases(ago)
        if wait_s > max(STOP_S, STOP_SHARE * due_s):
            return True
        return steady and stride.length_s > STUMBLE_TIMES * due_s and not stride.loose and not self._pace.eases(ago)

    def _is_free(self, ago: int) -> bool:
        """Whether the page gives the player leave to take any time here."""
        timed, page = self._pace.timed, self._page
        stride = timed[ago].stride
        if stride.next_index < stride.score_index or page.breaks.between(stride.start, stride.end) in _FREE:
            return True
        paced_from = timed[min(ago + PACE_STRIDES // 2 + 1, len(timed) - 1)].stride.start
        return bool(page.tune.tempo.changes_between(min(paced_from, stride.start), stride.end))

    def _crosses_a_barline(self, stride: KeyStride) -> bool:
        notes = self._page.tune.notes
        return notes[stride.next_index].step != notes[stride.score_index].step

    def _ends_phrase(self, stride: KeyStride) -> bool:
        if self._page.breaks.between(stride.start, stride.end):
            return True
        return self._crosses_a_barline(stride) and self._page.bar(stride.score_index).number % PHRASE_BARS == 0

    def _hesitation(self, timed: Timed) -> Finding:
        stride, index = timed.stride, timed.stride.next_index
        stopped = stride.silent_s > timed.wait_s / 2
        evidence = Hesitation(timed.wait_s, stopped, self._name(index))
        return Finding(Kind.HESITATION, stride.time_s, evidence, self._page.place(index))

    def _name(self, index: int) -> str:
        return self._page.written(WrittenKey(index, self._page.tune.notes[index].midi, grace=False)).name

    def _miscount(self) -> list[Finding]:
        """Strides that left the pace are known for a miscount only now that the player has come back to it."""
        timed = self._pace.timed
        if len(timed) <= PACE_REGAINED or timed[PACE_REGAINED].kept:
            return []
        run = range(PACE_REGAINED + timed[PACE_REGAINED].in_a_row - 1, PACE_REGAINED - 1, -1)
        wrong = [timed[ago] for ago in run if ago < len(timed) and timed[ago].miscounted and self._is_counted(ago)]
        if len(wrong) < MOST_OF_A_RUN * len(run) or timed[PACE_REGAINED - 1].pace_s != wrong[0].pace_s:
            return []
        is_plain = self._pace.is_steady(run[0]) or (len(run) == 1 and self._pace.stands_out(run[0]))
        if not is_plain or not self._pace.is_unbroken(run[0]) or any(map(self._is_hesitation, run)):
            return []
        return [self._wrong_length([*takewhile(lambda each: each.wait_s * wrong[0].wait_s > 0, wrong)])]

    def _is_counted(self, ago: int) -> bool:
        """Return whether a stride had to be in time.

        A breath may lengthen a phrase's end, but not a rest in mid-bar.
        """
        timed = self._pace.timed[ago]
        stride = timed.stride
        if stride.loose or timed.wait_s > LONGEST_STOP_S or self._is_free(ago):
            return False
        is_rest = self._page.breaks.between(stride.start, stride.end) == "rest"
        return timed.wait_s < 0 or not self._ends_phrase(stride) or (is_rest and not self._crosses_a_barline(stride))

    def _wrong_length(self, wrong: Sequence[Timed]) -> Finding:
        """Make one finding of strides that all err the same way. Any later ones only make up for the error."""
        first, page = wrong[0].stride, self._page
        played = sum(each.stride.length_s / each.pace_s for each in wrong)
        written = sum(each.stride.end - each.stride.start for each in wrong)
        name = self._name(first.score_index)
        if len(wrong) == 1 and page.breaks.between(first.start, first.end) == "rest":
            sounding = max(note.quarters for note in self._struck(first))
            if sounding < written and played > sounding / 2:
                name, played, written = "", max(0.0, played - sounding), written - sounding
        beat = page.bar(first.score_index).metre.beat_quarters
        hands = {note.hand for each in wrong for note in self._struck(each.stride)}
        place = page.place(first.score_index, min(hands) if len(hands) == 1 else None)
        evidence = WrongLength(name, len(wrong), played / beat, written / beat)
        return Finding(Kind.WRONG_LENGTH, first.time_s - first.length_s, evidence, place)

    def _struck(self, stride: KeyStride) -> list[ScoreNote]:
        notes, last = self._page.tune.notes, stride.score_index
        together = takewhile(lambda at: notes[last].start - notes[at].start < ROUNDING_QUARTERS, range(last, -1, -1))
        return [notes[at] for at in together]

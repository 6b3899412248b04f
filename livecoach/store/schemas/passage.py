"""Which music a logged tune, or a row of a session's figures, is about."""

from typing import Annotated

from msgspec import Meta, Struct

from livecoach.music.note import Hand
from livecoach.music.passage import Drill, Passage

_Quarters = Annotated[float, Meta(ge=0, le=1e9)]


class StoredPassage(Struct, array_like=True, frozen=True):
    tune_id: str
    title: str
    start: _Quarters = 0.0
    end: _Quarters | None = None
    hand: Annotated[int, Meta(ge=1, le=2)] | None = None
    drill: str = ""

    @classmethod
    def of(cls, passage: Passage) -> "StoredPassage":
        hand = passage.hand.value if passage.hand else None
        return cls(passage.tune_id, passage.title, passage.start, passage.end, hand, str(passage.drill or ""))

    @property
    def value(self) -> Passage:
        hand, drill = Hand(self.hand) if self.hand else None, next((each for each in Drill if each == self.drill), None)
        return Passage(self.tune_id, self.title, self.start, self.end, hand, drill)

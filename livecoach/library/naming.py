"""Name the tune that is being played, for a pipeline that has found it is not the one chosen."""

from collections.abc import Sequence
from contextlib import suppress

from livecoach.diagnosis.other_tune import NameTune
from livecoach.errors import CoachError
from livecoach.events import MelodyNoteSpan
from livecoach.music.instruments import Instrument
from livecoach.music.tune import Tune


def from_the_library(instrument: Instrument) -> NameTune:
    def title(spans: Sequence[MelodyNoteSpan], chosen: Tune) -> str | None:
        from livecoach.library.tunes import TuneLibrary  # slow to load, and seldom wanted

        with suppress(CoachError):
            return next((match.entry.title for match in TuneLibrary().identify(spans, instrument, chosen)), None)
        return None

    return title

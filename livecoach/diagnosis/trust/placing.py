"""Whether a note could be judged, from how it stands to the chosen tune. Pipes and keyboards share this."""

from livecoach.diagnosis.feedback import Doubt, JudgedNote
from livecoach.events import FitToTune


def judged_note(time_s: float, placed: FitToTune | None) -> JudgedNote:
    if placed is None:
        return JudgedNote(time_s, None, None)
    if placed.sure:
        return JudgedNote(time_s, placed.score_index, None)
    return JudgedNote(time_s, None, Doubt.LOST if placed.fits else Doubt.OTHER_TUNE)

"""Log a recording as a session, with the same figures that a sitting would have kept."""

from datetime import datetime
from pathlib import Path

from livecoach.diagnosis.feedback import Feedback
from livecoach.engine.config import ConfigChange, EngineConfig
from livecoach.errors import FileError, StoreError
from livecoach.events import TuneChosen
from livecoach.files import printable
from livecoach.practice.digests import Digester
from livecoach.review.analysis import Analysis
from livecoach.review.recordings import from_file
from livecoach.store import feedback_copy, sessions, sounds
from livecoach.store.database import connect, retried, transaction


@retried
def import_file(path: Path, config: EngineConfig, player: str) -> tuple[int, list[str]]:
    """Log a recording as a session, dated when the file was made. Return its number, and any warnings."""
    recording = from_file(path, config)
    digester = Digester(suited := recording.suited(config))
    coached = digester.run(recording.played)
    feedback = [TuneChosen(config.tune), *(each for each in coached if isinstance(each, Feedback))]
    analysis = Analysis(config.instrument, feedback)
    notes = analysis.notes
    if analysis.others and not notes:
        raise FileError(
            f"{path} holds no notes of {config.instrument.players[0]}, only the others', so there is nothing to import."
            " Name only those who play, with yourself first."
        )
    if not notes:
        raise FileError(f"{path} holds no notes, so there is nothing to import. Check the recording.")
    started = datetime.fromtimestamp(path.stat().st_mtime).astimezone().isoformat(timespec="seconds")
    with connect() as db, transaction(db):
        session = sessions.begin(db, started, player, config.instrument.name, printable(path.name), recording.name)
        length_s = notes[-1].end_s - notes[0].onset_s
        sessions.append(db, session, [ConfigChange(0.0, suited), *recording.entries], length_s, len(notes))
        sessions.keep_digest(db, session, digester.digest(), len(notes))
    feedback_copy.FeedbackCopy(feedback).keep(session, len(notes))
    if recording.sound_file:
        try:
            sounds.link(session, started, recording.sound_file)
        except StoreError as error:
            recording.warnings.append(str(error))
    return session, recording.warnings

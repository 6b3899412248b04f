"""Write a take out: as it was played, as a table, or as a score."""

import csv
import io
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from livecoach import files
from livecoach.engine.config import EngineConfig
from livecoach.engine.transcribe import transcribe
from livecoach.errors import FileError
from livecoach.events import MelodyNoteSpan
from livecoach.formats.midi import file as midi
from livecoach.formats.writers import WRITERS
from livecoach.library.tunes import TuneLibrary
from livecoach.music.tune import Metre, Tune
from livecoach.review.analysis import Analysis
from livecoach.review.export import parts
from livecoach.review.export.json_output import NOTE_FIELDS, of_notes
from livecoach.review.recordings import Recording
from livecoach.store.conventions import shipped_conventions
from livecoach.store.profiles import shipped_priors

LEAST_PLACED = 0.5
"""The share of a take's melody notes that must have places in a tune, for it to be written as that tune. Chosen."""


def _cell(value: object) -> object:
    """Text from a score file must not become a formula in a spreadsheet."""
    return f"'{value}" if isinstance(value, str) and value.lstrip()[:1] in tuple("=+-@") else value


def _table(analysis: Analysis) -> str:
    writer = csv.writer(text := io.StringIO())
    writer.writerow((*NOTE_FIELDS, "played_by") if analysis.instrument.players else NOTE_FIELDS)
    writer.writerows(map(_cell, note.values()) for note in of_notes(analysis))
    return text.getvalue()


class Transcription(NamedTuple):
    tune: Tune
    barred_as: Tune | None
    """The tune that was followed or recognised, if its bars were used."""


def _placed(analysis: Analysis) -> tuple[Tune | None, list[MelodyNoteSpan]]:
    """Return the followed tune if the playing fits it, and the spans with their places in any other tune removed."""
    tune, notes = analysis.followed()
    if not tune or not notes:
        return None, analysis.spans
    first_s, last_s = notes[0].onset_s, notes[-1].onset_s
    own = [first_s <= span.time_s <= last_s for span in analysis.spans]
    spans = [span if is_own else span._replace(score_index=None) for span, is_own in zip(analysis.spans, own)]
    return tune if sum(span.score_index is not None for span in spans) >= LEAST_PLACED * len(spans) else None, spans


def _recognised(
    recording: Recording, config: EngineConfig | None, analysis: Analysis
) -> tuple[Tune | None, list[MelodyNoteSpan]]:
    """Return what `_placed` does, for the likeliest tune in the library."""
    library, config = TuneLibrary(), config or recording.config
    for match in library.identify(analysis.spans, analysis.instrument)[:1]:
        if config and analysis.instrument.can_play(tune := library.load(match.entry)):
            return _placed(recording.analyse(replace(config, tune=tune, loop=False)))
    return None, analysis.spans


def _transcription(
    recording: Recording, config: EngineConfig | None, metre: Metre | None, bpm: float | None
) -> Transcription:
    """Write a take down, in a known tune's bars if it fits one. A metre that was asked for outranks the tune's own."""
    analysis = recording.analyse(config)
    if not analysis.spans:
        raise FileError(f"{recording.name} holds no melody to write down. Check the recording.")
    tune, spans = _placed(analysis)
    if not tune:
        tune, spans = _recognised(recording, config, analysis)
    followed = tune if tune and metre in (None, tune.metre) else None
    written = transcribe(
        spans if followed else analysis.spans,
        shipped_priors(),
        tune.title if tune else recording.name,
        metre,
        bpm,
        conventions=shipped_conventions(),
        instrument=analysis.instrument,
        followed=followed,
    )
    return Transcription(written, followed)


def export(
    recording: Recording, config: EngineConfig | None, path: Path, metre: Metre | None, bpm: float | None
) -> Transcription | None:
    """The suffix chooses the kind of file. Return the transcription, if it is one."""
    suffix, written = path.suffix.lower(), None
    is_ensemble = bool((first := config or recording.config) and first.instrument.players)
    if suffix in (".mid", ".midi"):
        data = parts.as_midi(recording.analyse(config)) if is_ensemble else midi.write(recording.messages)
    elif suffix == ".csv":
        data = _table(recording.analyse(config)).encode()
    elif suffix in WRITERS and is_ensemble:
        data, staff = parts.as_score(recording.analyse(config), recording.name, suffix, metre, bpm)
        written = Transcription(staff, None)
    elif suffix in WRITERS:
        written = _transcription(recording, config, metre, bpm)
        text = WRITERS[suffix](written.tune)
        is_western = text.encode("cp1252", errors="replace").decode("cp1252") == text
        data = text.encode("cp1252" if suffix == ".bww" and is_western else "utf-8", errors="replace")
    else:
        raise FileError(f"Cannot tell what to write to {path}. End its name in .mid, .csv, .abc, .bww or .musicxml.")
    files.write_bytes(path, data)
    return written

"""All the work for one note of the pipes, diagnosis included, and memory, through eight simulated hours."""

from itertools import groupby

from benchmarks.common import note_times, resident_mb, spread_ms
from livecoach.library.options import Options
from livecoach.music.note import to_messages
from livecoach.pipeline import Pipeline
from simulators.playing import HOUR_S, TUNE, practice


def play(hours: int, title: str | None = None) -> None:
    pipeline = Pipeline(Options(tune=title).config())
    for hour, takes in groupby(practice(hours, title), key=lambda notes: int(notes[0].onset_s // HOUR_S) + 1):
        times_s = [each for notes in takes for each in note_times(pipeline, to_messages(notes))]
        print(
            f"{title or 'free play'}, hour {hour}: {len(times_s)} notes, {spread_ms(times_s)}, {resident_mb():.1f} MB"
        )


def main() -> None:
    play(8)
    play(1, TUNE)


if __name__ == "__main__":
    main()

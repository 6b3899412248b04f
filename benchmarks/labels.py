"""Label accuracy of a duration threshold, MacLean's window and the full model, side by side.

The priors and conventions are learnt afresh without any setting of the tunes played. The threshold is the best one for
each take, chosen with the answers in hand. Transcription is measured on the steady simulated takes.
"""

from dataclasses import replace
from statistics import fmean

from benchmarks.common import data_folder, facts, paired, truth
from benchmarks.search import family
from benchmarks.transcription import Tally
from livecoach.formats.scores import read_score
from livecoach.library.options import Options
from livecoach.review import recordings

_FOLDERS = ("pipes-simulated", "pipes-real", "pipes-paper")


def main() -> None:
    data = data_folder(__doc__)
    tally = Tally(data, {family(facts(path)["tune"]) for each in _FOLDERS for path in (data / each).glob("*.json")})
    config = replace(Options().config(), priors=tally.priors)
    for folder in _FOLDERS:
        right: dict[str, list[bool]] = {"threshold": [], "window": [], "sequence": []}
        for take in sorted((data / folder).glob("*.mid")):
            recording = recordings.from_file(take, config)
            window, analysis = (recording.analyse(each) for each in (replace(config, model="window"), config))
            right["window"] += [row["label"] == note.label for row, note in paired(take, window.notes)]
            right["sequence"] += [row["label"] == note.label for row, note in paired(take, analysis.notes)]
            rows = [(float(row["duration_s"]), row["label"]) for row in truth(take) if row["label"]]
            cuts = (
                [label == ("grace" if length_s < cut / 1000 else "melody") for length_s, label in rows]
                for cut in range(30, 250, 5)
            )
            right["threshold"] += max(cuts, key=sum)
            if folder == "pipes-simulated" and not facts(take)["ramp"]:
                score = read_score(take.with_suffix(".bww")).tunes[0]
                rows_and_notes = paired(take, analysis.notes)
                meant = {note.end_s: int(row["score_index"]) for row, note in rows_and_notes if row["score_index"]}
                tally.add(analysis.spans, score, meant)
        print(
            f"{folder} ({len(right['sequence'])} notes):",
            ", ".join(f"{name} {fmean(flags):.4f}" for name, flags in right.items()),
        )
    print(tally)


if __name__ == "__main__":
    main()

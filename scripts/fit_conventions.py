"""Learn the conventions of each type of pipe tune from the scores in DATA/tunes, for transcription."""

from benchmarks.common import data_folder, tunes_in
from livecoach.models.conventions_fit import fit
from livecoach.store.conventions import PATH
from livecoach.store.home import write_document
from livecoach.store.schemas.conventions import to_stored

if __name__ == "__main__":
    write_document(PATH, to_stored(fit(tunes_in(data_folder(__doc__) / "tunes").values())), indent=None)

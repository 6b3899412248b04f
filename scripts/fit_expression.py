"""Fit the shipped styles from the evaluation data. Run as `python -m scripts.fit_expression DATA`."""

from benchmarks.common import data_folder
from benchmarks.expression import piano_takes, pipe_takes
from livecoach.files import shipped
from livecoach.models.expression import keyboard as keyboard_style
from livecoach.models.expression.style import Expression
from livecoach.store.home import write_document
from livecoach.store.schemas.expression import to_stored_file

CREDIT = (
    "Keyboard: fitted on 16 performances of the Vienna 4x22 corpus, by Werner Goebl and CPJKU (CC BY 4.0). "
    "Pipes: fitted on 13 openings from the Jack Lee Bagpipe Music Library."
)


def main() -> None:
    data = data_folder(__doc__)
    pipes = Expression().fit_pipes([take for takes in pipe_takes(data).values() for take in takes]).pipes
    keyboard = keyboard_style.fit([take for takes in piano_takes(data, vienna=True).values() for take in takes])
    document = to_stored_file(Expression(pipes, keyboard), CREDIT)
    write_document(shipped("profiles") / "models" / "expression.json", document, indent=None)


if __name__ == "__main__":
    main()

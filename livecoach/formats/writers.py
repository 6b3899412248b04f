"""The writer for each kind of score, by the suffix of its file."""

from collections.abc import Callable

from livecoach.formats.abc.writer import write as abc
from livecoach.formats.bww.writer import write as bww
from livecoach.formats.musicxml.writer import write as musicxml
from livecoach.music.tune import Tune

WRITERS: dict[str, Callable[[Tune], str]] = {".abc": abc, ".bww": bww, ".musicxml": musicxml, ".xml": musicxml}

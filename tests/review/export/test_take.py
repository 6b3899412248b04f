import pytest

from livecoach.review.export.take import export
from livecoach.review.recordings import Recording
from tests.support import config, pipe_notes


@pytest.mark.parametrize(("title", "encoding"), [("Màiri", "cp1252"), ("Марш", "utf-8")])
def test_a_bww_file_keeps_its_title_in_any_alphabet(tmp_path, title, encoding):
    take = Recording(title, pipe_notes("LA:400 B:400 C:400 D:400 E:400 F:400 E:400 LA:400"))
    export(take, config(), tmp_path / "take.bww", None, None)
    assert title.encode(encoding) in (tmp_path / "take.bww").read_bytes()

from tests.support import DEMO, refusal, run


def test_a_piped_roll_has_one_line_for_each_note_of_the_scale():
    lines = run("review", DEMO, "--plain", env={"COLUMNS": "80"}).stdout.splitlines()
    top = next(at for at, line in enumerate(lines) if line.startswith(" HA "))
    assert [line[:3].strip() for line in lines[top : top + 9]] == ["HA", "HG", "F", "E", "D", "C", "B", "LA", "LG"]
    assert max(map(len, lines)) <= 80


def test_the_page_is_never_written_over_the_recording(tmp_path):
    (take := tmp_path / "take.mid").write_bytes(DEMO.read_bytes())
    assert "one of the files being read" in refusal("review", take, "--html", take)
    assert take.read_bytes() == DEMO.read_bytes()

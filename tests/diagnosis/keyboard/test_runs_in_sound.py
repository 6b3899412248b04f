from dataclasses import replace

from livecoach.diagnosis.assessment.advice import headline
from tests.support import SCALE, coach, keys


def test_a_runs_loudness_is_spoken_of_only_if_it_was_measured():
    level = keys(SCALE, [0.2])
    heard = coach(level, "melody", timed=False)
    assert headline(heard.summary).endswith("vary by 0% in time.")
    assert heard.findings[-1].message.endswith("varying by 0% in time")
    lumpy = [replace(note, velocity=(60, 80)[at % 2]) for at, note in enumerate(level)]
    assert headline(coach(lumpy, "keyboard", timed=False).summary).endswith("in time and 10 in velocity.")

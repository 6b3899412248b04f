from statistics import pstdev

from livecoach.diagnosis.assessment import advice
from livecoach.diagnosis.assessment.grade import grade
from simulators.piper import BEGINNER, EXPERT, INTERMEDIATE, perform
from tests.support import MARCH, coach, pipe_notes


def test_like_takes_grade_alike_and_better_ones_better():
    grades = [
        [grade(coach(perform(MARCH, piper, 70, seed=seed)).summary).marks for seed in range(6)]
        for piper in (EXPERT, INTERMEDIATE, BEGINNER)
    ]
    assert all(pstdev(marks) < 3.5 for marks in grades)
    assert min(grades[0]) > max(grades[2])
    assert grade(coach(perform(MARCH, route=range(8))).summary) is None


def test_the_worst_change_leads_the_advice():
    summary = coach(
        pipe_notes("LA:400 HG:24 B:400 " + "D:400 LG:12 E:400 " * 4 + "C:400 LG:9 E:400 " * 2 + "C:400 E:400 " * 4)
    ).summary
    assert [each.text for each in advice.priorities(summary)] == [
        "D to E: a crossing noise in 4 of 4.",
        "C to E: a crossing noise in 2 of 6.",
    ]

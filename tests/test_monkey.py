import pytest

_ACTIONS = 60


@pytest.mark.xdist_group("servers")
@pytest.mark.parametrize(("seed", "instrument"), list(enumerate(["pipes", "keyboard", "melody"])))
def test_a_monkey_at_the_keys_and_the_stand_crashes_nothing(jack, pulse, seed, instrument):
    from benchmarks.monkey import visit

    outcome = visit(instrument, seed, _ACTIONS, pulse | jack)
    assert not outcome.findings, "\n\n".join(outcome.findings)
    assert all(outcome.counts[each] for each in ("keys", "requests granted", "views", "notes logged"))

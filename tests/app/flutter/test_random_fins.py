"""A small sample of the benchmark of random fins."""

from benchmarks.random_fins import judge, summary


def test_flutter_pressures_are_within_their_own_estimates():
    outcomes = [judge(seed) for seed in range(4)]
    assert [outcome for outcome in outcomes if not outcome.within] == []
    assert summary(outcomes)["median_estimate"] < 0.01

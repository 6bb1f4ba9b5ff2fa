"""A small sample of the benchmark of random fins."""

from benchmarks.random_fins import judge, summary


def test_flutter_pressures_meet_the_tolerance_and_their_own_estimates():
    outcomes = [judge(seed) for seed in range(5)]
    assert [outcome.crash for outcome in outcomes] == [None] * 5
    assert max(outcome.error for outcome in outcomes) < 0.01
    assert [outcome.seed for outcome in outcomes if not outcome.within] == []
    assert summary(outcomes)["median_estimate"] < 0.01

"""The wing of aspect ratio 4.53 in NACA TN 3076, from its case file to its flutter speeds."""

from pathlib import Path

import numpy as np
import pytest

import aeroelastic

CASE = Path(__file__).parents[3] / "examples" / "study_a453.toml"

# V/(bω_α) and ω/ω_α at the case's Mach numbers, from an independent implementation of each theory.
EXPECTED = {
    "strip": (
        [2.6165, 5.6922, 6.039, 6.3757, 6.9089, 8.3869, 8.9932, 10.0418],
        [0.5841, 0.8657, 1.0197, 1.063, 1.0717, 1.0421, 1.0253, 1.0007],
    ),
    "rectangular-sections": (
        [4.440, 6.0302, 6.9967, 7.5485, 7.9973, 8.9502, 9.3979, 10.2984],
        [0.6321, 0.744, 0.8433, 0.888, 0.9092, 0.9281, 0.9316, 0.935],
    ),
    "rectangular": (
        [5.3187, 6.1174, 6.9067, 7.4698, 7.9232, 8.8633, 9.3057, 10.2052],
        [0.669, 0.7288, 0.7957, 0.8389, 0.8655, 0.8982, 0.9069, 0.9182],
    ),
}


def speeds_and_frequencies(overrides):
    onsets = [point.flutter for point in aeroelastic.load(CASE, overrides).flutter().points]
    return np.array([[onset.speed / 50, 2 * np.pi * onset.frequency_hz / 100] for onset in onsets]).T


@pytest.mark.parametrize("theory", EXPECTED)
def test_the_table(theory):
    np.testing.assert_allclose(speeds_and_frequencies({"aero.theory": theory}), EXPECTED[theory], rtol=2e-3)


def test_the_papers_procedure_gives_its_ratios():
    ends = {"flow.mach": [10 / 9, 10 / 6]}
    procedure = {"aero.series_order": 7, "aero.series_axis": 0.341, "aero.span_rule": "simpson"}
    paper, _ = speeds_and_frequencies(ends | procedure | {"aero.theory": "rectangular-sections"})
    strip, _ = speeds_and_frequencies(ends | {"aero.theory": "strip"})
    assert paper == pytest.approx([4.2203, 10.5597], rel=1e-4)
    assert np.round(100 * strip / paper).tolist() == [62, 95]

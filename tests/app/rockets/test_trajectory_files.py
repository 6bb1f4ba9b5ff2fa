import contextlib
from types import SimpleNamespace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from rocket_files import climb, written

from aeroelastic import InputError, Trajectory
from aeroelastic.formats.delimited import parse_table
from aeroelastic.formats.trajectories import read_trajectory
from aeroelastic.formats.trajectories.tables import trajectory_of

TIME, ALTITUDE, SPEED = climb()
FOOT = 0.3048


def text_of(header, *columns):
    return "\n".join([header, *(",".join(map(str, row)) for row in zip(*columns, strict=True))])


def read(text, columns=None, units=None):
    return trajectory_of(parse_table(text), columns or {}, units or {})


@pytest.mark.parametrize(
    ("header", "columns"),
    [
        ("# Time (s),Altitude (km),Vertical velocity (m/s),Total velocity (m/s)", (TIME, ALTITUDE / 1e3, -TIME, SPEED)),
        ("Velocity (ft/sec),Time (sec),Altitude (ft)", (SPEED / FOOT, TIME, ALTITUDE / FOOT)),
        ("TIME_MS,ALT_FT,SPEED_KMH", (TIME * 1e3, ALTITUDE / FOOT, SPEED * 3.6)),
        ("Zeit [s],Höhe [m],Gesamtgeschwindigkeit [m/s]", (TIME, ALTITUDE, SPEED)),
        ("time in s,Altitude (ft AGL),velocity_mps", (TIME, ALTITUDE / FOOT, SPEED)),
        ("t (s),h (m),Vel-V (m/s),Vel-H (m/s)", (TIME, ALTITUDE, 0.8 * SPEED, -0.6 * SPEED)),
        ("Time (s),Altitude (m),Speed (m/s)", (TIME[::-1], ALTITUDE[::-1], SPEED[::-1])),
    ],
)
def test_columns_are_found_by_name_and_each_has_its_own_unit(header, columns):
    flight = read(text_of(header, *columns))
    np.testing.assert_allclose([flight.time, flight.altitude, flight.speed], [TIME, ALTITUDE, SPEED], rtol=1e-12)
    assert not flight.doubts


def test_rocketpys_default_export_has_three_velocities_that_its_header_leaves_out():
    header = "# Time (s),X (m),Y (m),Z (m),E0,E1,E2,E3,W1 (rad/s),W2 (rad/s),W3 (rad/s)"
    zero = 0 * TIME
    flight = read(text_of(header, TIME, zero, zero, ALTITUDE + 1400, 0.6 * SPEED, zero, 0.8 * SPEED, *[zero] * 7))
    np.testing.assert_allclose(flight.speed, SPEED)
    assert (flight.altitude_reference, flight.site.altitude) == ("sea-level", 1400)


def test_separations_come_from_events_or_from_rasaeros_stages():
    events = (
        "Time (s),Altitude (m),Mach number (\u200b)\n0,0,0\n# Event STAGE_SEPARATION occurred at t=1.5 seconds\n2,9,1"
    )
    stages = "Time (sec),Stage,Altitude (ft),Mach Number\n0,B2,0,0\n1,B1,5,0.1\n2,B1,9,0.2\n3,S,20,0.3"
    assert [each.time for each in read(events).separations] == [1.5]
    assert [each.time for each in read(stages).separations] == [1, 3]
    assert not read(stages.replace("B2", "boost").replace("B1", "coast")).separations


def test_the_files_air_is_read_in_its_own_units():
    header = "Time (s),Altitude (m),Mach number (?),Air temperature (?F),Air pressure (mbar)"
    flight = read(f"{header}\n0,0,0,59,1013.25\n1,9,0.5,NaN,1000\n2,20,0.4,59,990")
    np.testing.assert_allclose(flight.speed_of_sound, 340.294, rtol=1e-5)
    assert flight.pressure[0] == pytest.approx(101325)


def test_a_missing_unit_is_said_aloud():
    assert "'altitude' in m" in read(text_of("time,altitude,speed", TIME, ALTITUDE, SPEED)).doubts[0]


def test_a_row_with_only_one_of_speed_and_mach_keeps_its_peak():
    flight = read("time (s),altitude (m),speed (m/s),mach\n0,0,170,0.5\n1,,,2\n2,20,170,0.5")
    assert (flight.maxima.speed, flight.altitude[1]) == pytest.approx((680, 10))


@pytest.mark.parametrize(
    ("text", "key", "mend"),
    [
        (
            text_of("time,altitude,mach", TIME, ALTITUDE / FOOT, SPEED / 340),
            "flight.units.altitude",
            {"units": {"altitude": "ft"}},
        ),
        (
            text_of("time,altitude (kg),speed", TIME, ALTITUDE, SPEED),
            "flight.units.altitude",
            {"units": {"altitude": "m"}},
        ),
        (text_of("time,up,speed", TIME, ALTITUDE, SPEED), "flight.columns.altitude", {"columns": {"altitude": "UP"}}),
        (
            text_of("time,altitude,altitude,speed", TIME, TIME, ALTITUDE, SPEED),
            "flight.columns.altitude",
            {"columns": {"altitude": 3}},
        ),
        (
            text_of("time,altitude,speed", TIME, TIME, ALTITUDE, SPEED),
            "flight.columns",
            {"columns": {"time": 1, "altitude": 3, "speed": 4}},
        ),
    ],
    ids=["feet", "unit", "name", "twins", "short header"],
)
def test_an_ambiguous_file_names_the_key_that_settles_it(text, key, mend):
    with pytest.raises(InputError) as refusal:
        read(text)
    assert refusal.value.key == key
    np.testing.assert_allclose(read(text, **mend).altitude, ALTITUDE)


def test_an_impossible_value_is_refused_with_its_file_and_line(tmp_path):
    with pytest.raises(InputError, match=r"fast\.csv: line 3: mach is 340"):
        read_trajectory(written(tmp_path, "fast.csv", "time,altitude,mach\n0,0,0\n1,9,340\n"))


def test_a_rocketpy_flight_brings_its_own_air():
    flight = SimpleNamespace(
        time=np.array([0.0, 1.0]),
        env=SimpleNamespace(elevation=1400),
        z=lambda t: 1400 + 100 * t,
        free_stream_speed=lambda t: 330 * t,
        mach_number=lambda t: t,
        density=lambda t: 1.0,
        speed_of_sound=lambda t: 330.0,
    )
    found = Trajectory.from_rocketpy(flight)
    assert (found.altitude.tolist(), found.density.tolist(), found.maxima.mach) == ([1400, 1500], [1, 1], 1)
    assert found.altitude_reference == "sea-level"
    with pytest.raises(InputError, match="from_arrays"):
        Trajectory.from_rocketpy([1, 2])


@pytest.mark.parametrize("options", [{}, {"mach": [1]}, {"speed": [1, np.nan]}, {"mach": "ab"}, {"mach": [[1, 2]]}])
def test_bad_arrays_are_refused(options):
    with pytest.raises(InputError, match=r"speed|mach"):
        Trajectory.from_arrays([0, 1], [0, 1], **options)


HEADINGS = ["time", "Altitude (ft)", "z", "speed", "mach", "vz", "Stage", "Air temperature (K)", "density", ""]


@given(
    st.permutations(HEADINGS),
    st.lists(st.lists(st.sampled_from(["0", "1", "0.5", "2", "-1", "", "NaN", "250"]), min_size=10), max_size=4),
)
def test_any_table_gives_an_ordered_finite_flight_or_a_message(headings, rows):
    with contextlib.suppress(InputError):
        flight = read("\n".join(",".join(row[:10]) for row in [headings, *rows]))
        assert (np.diff(flight.time) >= 0).all()
        assert all(np.isfinite(each).all() for each in (flight.altitude, flight.speed, flight.mach) if each is not None)

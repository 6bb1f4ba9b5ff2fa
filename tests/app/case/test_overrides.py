import copy
import json

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from aeroelastic import InputError
from aeroelastic.case.overrides import parse_overrides, split_key, with_values

DATA = {"structure": {"material": "G10", "plies": [{"angle": 0}, {"angle": 90}]}, "sweep": {"flow.mach": [1, 2]}}


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("4 mm", "4 mm"),
        ('"4 mm"', "4 mm"),
        ("0.004", 0.004),
        ("6", 6),
        ("false", False),
        ("True", True),
        ("none", "none"),
        ('1/8"', '1/8"'),
        ("1,5 mm", "1,5 mm"),
        ("2 # two", "2 # two"),
        ("2026-01-02", "2026-01-02"),
        (r"C:\rockets\new.ork", r"C:\rockets\new.ork"),
        ("", None),
        ("[1.5, 2,]", [1.5, 2]),
        ("[2 mm, 1/8\", '1,5 mm']", ["2 mm", '1/8"', "1,5 mm"]),
        ("[[0,0],[1,2]]", [[0, 0], [1, 2]]),
        ('{e1 = "3 GPa", nu12 = 0.3}', {"e1": "3 GPa", "nu12": 0.3}),
        ("{shape=sharp-edged, a.b=[1]}", {"shape": "sharp-edged", "a": {"b": [1]}}),
        ('{"torsion 1" = 310 Hz}', {"torsion 1": "310 Hz"}),
    ],
)
def test_values(text, value):
    parsed = parse_overrides([f"a.b={text}"])
    assert parsed == {"a.b": value}
    assert type(parsed["a.b"]) is type(value)


@pytest.mark.parametrize(
    ("setting", "words"),
    [
        ("thickness", "section.key=value"),
        ("=3", "section.key=value"),
        ("flow.mach=2,3", r"\[2,3\] for a list"),
        ("flow.mach=[2,", "brackets"),
        ("flow.mach=[2,,3]", "empty entry"),
        ("a={b}", "no table"),
        ("a=" + "[" * 99 + "]" * 99, "nests"),
    ],
)
def test_bad_settings(setting, words):
    with pytest.raises(InputError, match=words):
        parse_overrides([setting])


def test_a_name_may_look_like_a_number():
    assert parse_overrides(["structure.material=6061"]) == {"structure.material": "6061"}


def test_the_last_setting_of_a_key_is_applied_last():
    assert with_values({}, parse_overrides(["a.b=1", "a={c=2}", "a.b=3"])) == {"a": {"b": 3, "c": 2}}


def test_nested_and_indexed_keys_leave_the_original_alone():
    before = copy.deepcopy(DATA)
    values = {
        "structure.plies.1.angle": 45,
        "structure.plies[0].angle": np.float64(-45),
        "structure.material": None,
        "fin_sets.0.material": "balsa",
        'fin_sets."No. 2".thickness': "2 mm",
        "sweep.flow.mach": np.array([3.0]),
        "flow.absent": None,
    }
    assert with_values(DATA, values) == {
        "structure": {"plies": [{"angle": -45}, {"angle": 45}]},
        "fin_sets": {"0": {"material": "balsa"}, "No. 2": {"thickness": "2 mm"}},
        "sweep": {"flow.mach": [3.0]},
    }
    assert before == DATA


@pytest.mark.parametrize(
    ("key", "words"),
    [
        ("structure.plies.2.angle", "index from 0 to 1"),
        ("structure.plies.-1.angle", "index from 0 to 1"),
        ("structure.material.e1", "set structure.material as a whole"),
        ("structure..material", "is no key"),
        ("structure.", "is no key"),
    ],
)
def test_bad_keys(key, words):
    with pytest.raises(InputError, match=words):
        with_values(DATA, {key: 1})


names = st.text("abc_1", min_size=1, max_size=4)
scalars = st.booleans() | st.integers(-999, 999) | st.floats(-1e9, 1e9) | st.text("a ,[]{}=#\"'\\1é", max_size=6)
values = st.recursive(
    scalars, lambda inner: st.lists(inner, max_size=3) | st.dictionaries(names, inner, max_size=3), max_leaves=8
)


def as_toml(value):
    if isinstance(value, dict):
        return "{" + ", ".join(f"{key} = {as_toml(each)}" for key, each in value.items()) + "}"
    return f"[{', '.join(map(as_toml, value))}]" if isinstance(value, list) else json.dumps(value)


@given(st.lists(names, min_size=1, max_size=4), values)
def test_any_toml_value_arrives_at_its_key(steps, value):
    key = ".".join(steps)
    found = with_values({}, parse_overrides([f"{key}={as_toml(value)}"]))
    assert split_key(key) == steps
    for step in steps:
        found = found[step]
    assert found == value


@given(st.lists(st.text("ab0.[]{}=,\"' #\n", max_size=16), min_size=20, max_size=20))
def test_any_setting_is_applied_or_refused(settings):
    for setting in settings:
        try:
            assert set(with_values(DATA, parse_overrides([setting]))) >= set(DATA)
        except InputError as error:
            assert ": " in error.problem

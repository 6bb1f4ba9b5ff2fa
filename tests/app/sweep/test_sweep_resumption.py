import json
import subprocess
import sys
import time
from pathlib import Path

import pytest
from sweep_cases import FREQUENCY, MASS, modal_sweep, section_sweep, speeds, write_modes

from aeroelastic import InputError
from aeroelastic.progress import watched


def rows_in(path):
    return [json.loads(line) for line in path.read_text().splitlines()[1:]]


def test_each_row_is_on_disk_when_its_progress_is_told(tmp_path):
    path, seen = tmp_path / "progress.jsonl", []
    with watched(lambda task, done, total: seen.append((done, total, len(rows_in(path))))):
        section_sweep({MASS: [20, -1, 30]}).sweep(jobs=1, progress_file=path)
    assert seen == [(done, 3, done) for done in range(4)]


def test_a_file_that_is_cut_anywhere_resumes_without_loss_or_repeats(tmp_path):
    path, case = tmp_path / "progress.jsonl", section_sweep({MASS: [20, -1, 30]})
    expected = case.sweep(jobs=1, progress_file=path).to_dict()["rows"]
    whole = path.read_bytes()
    for cut in (0, 10, whole.index(b"\n") + 1, len(whole) // 2, len(whole) - 1, len(whole)):
        path.write_bytes(whole[:cut])
        result = case.sweep(jobs=1, progress_file=path)
        assert result.resumed == max(whole[:cut].count(b"\n") - 1, 0)
        assert result.to_dict()["rows"] == expected and path.read_bytes() == whole


def test_added_values_reuse_the_rest_and_a_changed_case_reuses_nothing(tmp_path):
    path = tmp_path / "progress.jsonl"
    first = section_sweep({MASS: [20, 30]}).sweep(jobs=1, progress_file=path)
    longer = section_sweep({MASS: [25, 30, 20]}).sweep(jobs=1, progress_file=path)
    assert longer.resumed == 2 and speeds(longer)[1:] == speeds(first)[::-1]
    changed = section_sweep({MASS: [20, 30]}).with_values({FREQUENCY: 20}).sweep(jobs=1, progress_file=path)
    assert changed.resumed == 0 and speeds(changed)[0] > speeds(first)[0]
    assert "stale-progress" in [warning.code for warning in changed.warnings]


def test_a_changed_input_file_reuses_nothing(tmp_path):
    path, case = tmp_path / "progress.jsonl", modal_sweep(tmp_path, {"flow.density": [1.0]})
    before = case.sweep(jobs=1, progress_file=path)
    write_modes(tmp_path / "data" / "modes.csv", twist=1.2)
    after = case.sweep(jobs=1, progress_file=path)
    assert after.resumed == 0 and speeds(after) != pytest.approx(speeds(before), rel=0.01)


def test_a_damaged_row_is_run_again(tmp_path):
    path, case = tmp_path / "progress.jsonl", section_sweep({MASS: [20, 30]})
    expected = speeds(case.sweep(jobs=1, progress_file=path))
    path.write_bytes(path.read_bytes().replace(b'"points"', b"\0\xff", 1))
    result = case.sweep(jobs=1, progress_file=path)
    assert result.resumed == 1 and speeds(result) == expected


@pytest.mark.parametrize("content", ["my notes\n", '{"kind": "aeroelastic sweep progress", "format": 2}\n'])
def test_another_kind_of_file_is_left_as_it_is(tmp_path, content):
    (path := tmp_path / "notes.txt").write_text(content)
    with pytest.raises(InputError, match="give another name"):
        section_sweep({MASS: [20]}).sweep(jobs=1, progress_file=path)
    assert path.read_text() == content


def test_the_command_goes_on_after_a_kill(tmp_path):
    example = (Path(__file__).parents[3] / "examples" / "section.toml").read_text()
    (tmp_path / "case.toml").write_text(
        example + "[sweep]\nstructure.mass_ratio = {from = 20, to = 119, count = 100}\n"
    )
    command = [sys.executable, "-m", "aeroelastic", "sweep", "case.toml", "--json", "--jobs", "2"]
    path = tmp_path / "case.sweep.jsonl"
    with subprocess.Popen(command, cwd=tmp_path, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as first:
        while first.poll() is None and not (path.exists() and path.read_bytes().count(b"\n") > 3):
            time.sleep(0.002)
        first.kill()
        first.communicate(timeout=60)  # The pipes close only when the workers have ended too.
    saved = path.read_bytes().count(b"\n") - 1
    answer = json.loads(subprocess.run(command, cwd=tmp_path, capture_output=True, check=True).stdout)
    assert 3 <= answer["resumed"] == saved < 100
    assert [row["parameters"]["structure.mass_ratio"] for row in answer["rows"]] == list(range(20, 120))
    found = [row["result"]["points"][0]["flutter"]["speed"] for row in answer["rows"]]
    assert found == sorted(set(found)) and not path.exists()

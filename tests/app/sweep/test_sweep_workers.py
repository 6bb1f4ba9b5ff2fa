import logging
import os
import pickle
import shutil
import signal
import socket
import sys
from concurrent.futures import Executor, Future, ThreadPoolExecutor

import pytest
from sweep_cases import MASS, modal_sweep, section_sweep, speeds, write_modes

import aero
from aeroelastic import InputError, SolverError
from aeroelastic.progress import watched
from aeroelastic.sweep import workers


def test_processes_and_threads_give_the_rows_of_one_core():
    case = section_sweep({MASS: [20, 25, -1, 30, 35]})
    expected = case.sweep(jobs=1).to_dict()
    assert case.sweep(jobs=2).to_dict() == expected
    with ThreadPoolExecutor(2) as threads:
        assert case.sweep(executor=threads).to_dict() == expected
        assert threads.submit(abs, -1).result() == 1


class WithoutTheDisk(Executor):
    """Runs a copy of what it is sent, after the sender's files are gone."""

    def __init__(self, folder):
        self.folder = folder

    def submit(self, function, /, *arguments):
        shutil.rmtree(self.folder, ignore_errors=True)
        function, arguments = pickle.loads(pickle.dumps((function, arguments)))
        future = Future()
        future.set_result(function(*arguments))
        return future


def test_files_travel_with_the_job(tmp_path):
    (folder := tmp_path / "case").mkdir()
    write_modes(tmp_path / "beside.csv", twist=1.1)
    write_modes(tmp_path / "absolute.csv", twist=1.2)
    names = ["data/modes.csv", "../beside.csv", str(tmp_path / "absolute.csv"), "missing.csv"]
    case = modal_sweep(folder, {"structure.file": names})
    expected = [case.with_values({"structure.file": name}).flutter().to_dict() for name in names[:3]]
    rows = case.sweep(executor=WithoutTheDisk(tmp_path)).to_dict()["rows"]
    assert [row["result"] for row in rows[:3]] == expected
    assert rows[3]["error"].startswith("missing.csv: there is no such file")


def test_a_file_that_every_case_lacks_is_refused_at_once(tmp_path):
    with pytest.raises(InputError, match="no such file"):
        modal_sweep(tmp_path, {"flow.density": [1, 2]}).with_values({"structure.file": "gone.csv"}).sweep()


class DiesOnShortWings:
    def forces(self, planform, *arguments, **options):
        if planform.span < 5:
            os.kill(os.getpid(), signal.SIGKILL)
        return aero.provider("strip").forces(planform, *arguments, **options)


@pytest.mark.skipif(sys.platform != "linux", reason="the workers must inherit this module's provider")
def test_a_case_that_kills_its_process_fails_alone():
    result = section_sweep({"planform.span": [8, 4, 9, 10]}).sweep(jobs=2, provider=DiesOnShortWings())
    assert [row.error is None for row in result.rows] == [True, False, True, True]
    assert "worker failed" in result.rows[1].error


def test_an_executor_that_is_closed_ends_the_sweep_with_an_error():
    (threads := ThreadPoolExecutor(1)).shutdown()
    with pytest.raises(SolverError, match="workers fail"):
        section_sweep({MASS: [20]}).sweep(executor=threads)


def test_a_scheduler_that_does_not_answer_is_bad_input(monkeypatch, tmp_path):
    pytest.importorskip("distributed")
    monkeypatch.setattr(workers, "CONNECTION_SECONDS", 0.2)
    with socket.socket() as own:  # bound, so that the port is this test's, and not listening
        own.bind(("127.0.0.1", 0))
        with pytest.raises(InputError, match="no Dask scheduler answers"):
            address = f"tcp://127.0.0.1:{own.getsockname()[1]}"
            section_sweep({MASS: [20]}).sweep(scheduler=address, progress_file=tmp_path / "progress.jsonl")
    assert not (tmp_path / "progress.jsonl").exists()


def test_a_dask_cluster_finishes_when_a_worker_is_killed(tmp_path):
    distributed = pytest.importorskip("distributed")
    case = modal_sweep(tmp_path, {"flow.density": {"from": 0.6, "to": 1.2, "count": 24}})
    expected = speeds(case.sweep(jobs=1))
    with (
        distributed.LocalCluster(
            n_workers=2,
            threads_per_worker=1,
            host="127.0.0.1",
            dashboard_address=None,
            scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
            local_directory=str(tmp_path / "dask"),
            silence_logs=logging.CRITICAL,
        ) as cluster,
        distributed.Client(cluster, set_as_default=False) as client,
    ):
        alive = client.run(os.getpid)
        killed = []

        def kill_the_worker_that_holds_the_job(task, done, total):
            shutil.rmtree(tmp_path / "data", ignore_errors=True)
            if done == 2:
                holders = next(where for key, where in client.who_has().items() if str(key).startswith("_same"))
                killed.append(alive[holders[0]])
                os.kill(killed[0], signal.SIGKILL)

        with watched(kill_the_worker_that_holds_the_job):
            result = case.sweep(scheduler=cluster.scheduler_address, progress_file=tmp_path / "progress.jsonl")
    assert killed and speeds(result) == pytest.approx(expected, rel=1e-9)
    assert len((tmp_path / "progress.jsonl").read_text().splitlines()) == 1 + 24

"""Sweeps on a Dask cluster that is at fault. Its scheduler and workers are processes on this machine."""

import json
import os
import subprocess
import sys
import time
from contextlib import ExitStack, contextmanager, suppress

import psutil
import pytest
from distributed import Client

import tubescf
from tests.helpers import ROOT, command, with_startup_code

QUICK = {"loads": ["axial-1"], "mesh": "coarse"}
WITHOUT_TUBESCF = "import sys; sys.modules['tubescf'] = None"
# In the child that solves it, a joint of this name never ends.
ENDLESS = """
import sys
if sys.flags.safe_path:
    import time, tubescf.model
    def of(joint, *settings, of=tubescf.model.Model.of):
        if joint.name == "endless":
            open({started!r}, "w").close()
            time.sleep(1e4)
        return of(joint, *settings)
    tubescf.model.Model.of = of
"""


def wait_for(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


@contextmanager
def dask_process(module, arguments, folder, startup):
    folder.mkdir()
    environment = with_startup_code(folder, startup)
    environment["PYTHONPATH"] += os.pathsep + str(ROOT)
    start = [sys.executable, "-m", f"distributed.cli.{module}", *map(str, arguments)]
    start += ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    with subprocess.Popen(start, cwd=folder, env=environment, stderr=subprocess.DEVNULL) as process:
        try:
            yield psutil.Process(process.pid)
        finally:
            process.kill()


@contextmanager
def scheduler_process(folder):
    """One that cannot import tubescf, and its address."""
    file = folder / "address.json"
    with dask_process("dask_scheduler", ["--port", 0, "--scheduler-file", file], folder, WITHOUT_TUBESCF) as process:
        wait_for(lambda: file.exists() and file.read_text().endswith("}"))
        yield process, json.loads(file.read_text())["address"]


def worker_process(address, folder, startup):
    arguments = [address, "--no-nanny", "--nthreads", 1, "--local-directory", folder]
    return dask_process("dask_worker", arguments, folder, startup)


@pytest.fixture(scope="module")
def scheduler(tmp_path_factory):
    with scheduler_process(tmp_path_factory.mktemp("dask") / "scheduler") as (_, address):
        yield address


@pytest.fixture
def client(scheduler):
    with Client(scheduler, set_as_default=False) as client:
        wait_for(lambda: not client.nthreads())
        yield client


@pytest.fixture
def add_worker(scheduler, client, tmp_path):
    with ExitStack() as stack:

        def add(startup):
            count = len(client.nthreads())
            worker = stack.enter_context(worker_process(scheduler, tmp_path / f"worker-{count}", startup))
            wait_for(lambda: len(client.nthreads()) > count)
            return worker

        yield add


def table(folder, *names):
    rows = [f"{name},T,CHS 273x12.5,CHS {100 + 5 * n}x8" for n, name in enumerate(names)]
    (folder / "t.csv").write_text("\n".join(["name,type,chord,brace", *rows]))
    return folder / "t.csv"


def solvers(worker):
    found = []
    for process in worker.children(recursive=True):
        with suppress(psutil.NoSuchProcess):
            if "tubescf.isolation" in " ".join(process.cmdline()):
                found.append(process)
    return found


def test_a_sweep_gives_up_on_a_cluster_without_workers(scheduler, client, tmp_path):
    with pytest.raises(tubescf.AnalysisError, match="No Dask worker is usable .none has joined.*waited 0.1 s"):
        tubescf.sweep(table(tmp_path, "a"), tmp_path / "out", scheduler=scheduler, timeout=0.1, **QUICK)


def test_workers_that_are_unfit_are_named_and_passed_over(scheduler, client, add_worker, tmp_path):
    def sweep(**options):
        return tubescf.sweep(table(tmp_path, "a"), tmp_path / "out", scheduler=scheduler, **QUICK, **options)

    add_worker(WITHOUT_TUBESCF)
    with pytest.raises(tubescf.AnalysisError, match="1 of 1: cannot run tubescf.*Install the same"):
        sweep()
    add_worker("import tubescf.study.jobs as jobs; jobs.fingerprint = lambda: 'another'")
    with pytest.raises(tubescf.AnalysisError, match="1 of 2: another release"):
        sweep()
    fit = add_worker("")
    assert sweep().counts == {"solved": 1}
    wait_for(lambda: not solvers(fit))


def test_a_sweep_gives_up_on_a_worker_that_is_paused(scheduler, client, add_worker, tmp_path):
    add_worker("import os; os.environ['DASK_DISTRIBUTED__WORKER__MEMORY__PAUSE'] = '0.000001'")
    wait_for(lambda: [worker["status"] for worker in client.scheduler_info()["workers"].values()] == ["paused"])
    with pytest.raises(tubescf.AnalysisError, match="paused for lack of memory"):
        tubescf.sweep(table(tmp_path, "a"), tmp_path / "out", scheduler=scheduler, timeout=0.1, **QUICK)


def test_a_killed_sweep_keeps_its_cases_and_leaves_no_process_on_a_worker(scheduler, add_worker, tmp_path):
    worker = add_worker(ENDLESS.format(started=str(tmp_path / "started")))
    arguments = ["-o", tmp_path / "out", "--scheduler", scheduler, "--loads", "axial-1", "--mesh", "coarse"]
    with subprocess.Popen(command("sweep", table(tmp_path, "a", "endless"), *arguments), cwd=ROOT) as sweep:
        try:
            wait_for(lambda: (tmp_path / "started").exists() and list(tmp_path.glob("out/cases/*.npz")))
            assert len(solvers(worker)) == 1
        finally:
            sweep.kill()
    wait_for(lambda: not solvers(worker))
    assert tubescf.sweep(table(tmp_path, "a"), tmp_path / "out", **QUICK).record["reused"] == 1


def test_a_sweep_whose_scheduler_dies_says_so_and_keeps_its_cases(tmp_path):
    startup = ENDLESS.format(started=str(tmp_path / "started"))
    with (
        scheduler_process(tmp_path / "scheduler") as (process, address),
        worker_process(address, tmp_path / "worker", startup),
        pytest.raises(tubescf.AnalysisError, match="Dask.*Finished cases are kept"),
    ):

        def kill_after_one(done, due):
            if done:
                process.kill()

        study = table(tmp_path, "a", "endless")
        tubescf.sweep(study, tmp_path / "out", scheduler=address, progress=kill_after_one, **QUICK)
    assert len(list(tmp_path.glob("out/cases/*.npz"))) == 1

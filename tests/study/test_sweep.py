import csv
import errno
import json
import os
import signal
import subprocess
import sys
import time

import psutil
import pytest

import tubescf
from tests.helpers import ROOT, command, run_command, with_startup_code
from tubescf import AnalysisError, InputError
from tubescf.cli import main
from tubescf.study.folder import locked

QUICK = {"loads": ["axial-1"], "mesh": "coarse"}
FLAGS = ["--loads", "axial-1", "--mesh", "coarse"]
# gmsh aborts or spins for a joint of that name.
BROKEN_GMSH = """
import sys
if sys.flags.safe_path:
    import os, time, gmsh, tubescf.model
    of = tubescf.model.Model.of
    def broken(joint, *settings, generate=gmsh.model.mesh.generate):
        fault = {"crash": lambda n: os.abort(), "hang": lambda n: time.sleep(1e4)}
        gmsh.model.mesh.generate = fault.get(joint.name, generate)
        return of(joint, *settings)
    tubescf.model.Model.of = broken
"""


def table(folder, *names):
    rows = [f"{name},T,CHS 273x12.5,CHS {100 + 5 * n}x8" for n, name in enumerate(names)]
    (folder / "t.csv").write_text("\n".join(["name,type,chord,brace", *rows]), "utf-8")
    return folder / "t.csv"


def stored(folder):
    return {path.name: path.stat().st_mtime_ns for path in folder.glob("cases/*.npz")}


def wait_for(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def test_a_dataset_has_the_values_of_a_single_run_and_never_stale_ones(tmp_path):
    study, out = table(tmp_path, "=SUM(A1)", "Knoten ä"), tmp_path / "out"
    dataset = tubescf.sweep(study, out, **QUICK)
    single = tubescf.analyse(dataset.result("Knoten ä").joint, **QUICK)
    rows = dataset.to_frame().query("name == 'Knoten ä'")
    assert rows["value"].tolist() == pytest.approx([row.value for row in single.scf], rel=1e-6)
    saddle = rows.query("side == 'chord' and position == 'saddle'").iloc[0]
    assert saddle["efthymiou_ratio"] == pytest.approx(single.formulae[0].ratio) and saddle["efthymiou_valid"]
    around = dataset.to_frame("toes").query("name == 'Knoten ä'")
    assert len(around) == 240 and around["value"].max() == pytest.approx(rows["value"].max())
    assert dataset.to_frame()["name"][0] == "=SUM(A1)"
    assert next(csv.DictReader((out / "results.csv").open(encoding="utf-8")))["name"] == "'=SUM(A1)"
    assert dataset.record["format"] == 1 and "gmsh" in dataset.record["versions"]

    first = stored(out)
    assert tubescf.sweep(study, out, **QUICK).record["reused"] == 2 and stored(out) == first
    study.write_text(study.read_text("utf-8").replace("105x8", "105x6"), "utf-8")
    changed = tubescf.sweep(study, out, **QUICK)
    assert changed.record["reused"] == 1 and changed.to_frame()["value"].iloc[-1] != rows["value"].iloc[-1]
    assert tubescf.sweep(study, out, ["ipb-1"], mesh="coarse").record["reused"] == 0
    for path in out.glob("cases/*.npz"):
        path.write_bytes(path.read_bytes()[:900])
    assert tubescf.sweep(study, out, **QUICK).record["reused"] == 0


def test_settings_and_code_are_part_of_a_cases_identity(tmp_path, monkeypatch):
    from tubescf.study.sweep import plan_sweep

    def key(mesh="coarse", tolerance=None, **settings):
        return plan_sweep(table(tmp_path, "a"), None, mesh, tolerance, 10, None, **settings).keys[0]

    keys = {key(), key(mesh="fine"), key(tolerance=0.01), key(root=True), key(forces="frame")}
    monkeypatch.setattr(sys.modules["tubescf.study.sweep"], "fingerprint", lambda: "another release")
    assert len(keys | {key()}) == 6


def test_impossible_crashing_and_hanging_cases_are_recorded_and_the_rest_go_on(tmp_path):
    study = table(tmp_path, "hang", "crash", "good")
    study.write_text(study.read_text() + "\nwide,T,CHS 100x5,CHS 200x5")
    options = ["--workers", 2, "--timeout", 20, "--json"]
    environment = with_startup_code(tmp_path, BROKEN_GMSH)
    environment["PYTHONPATH"] += os.pathsep + str(ROOT)  # this copy, whichever one is installed
    run = run_command("sweep", study, "-o", tmp_path / "out", *FLAGS, *options, env=environment)
    assert run.returncode == 1
    assert json.loads(run.stdout)["counts"] == {"hung": 1, "crashed": 1, "solved": 1, "impossible": 1}
    dataset = tubescf.read_dataset(tmp_path / "out")
    reasons = dataset.to_frame("cases").set_index("name")["reason"]
    assert "20 s" in reasons["hang"] and "Abort" in reasons["crash"] and "wider than the chord" in reasons["wide"]
    assert set(dataset.to_frame()["name"]) == {"good"}
    dataset.report(tmp_path / "r.html")
    assert "wider than the chord" in (tmp_path / "r.html").read_text("utf-8")


@pytest.mark.parametrize("sent", [signal.SIGINT, signal.SIGKILL])
def test_a_stopped_sweep_carries_on_and_leaves_no_process_behind(sent, tmp_path):
    study, out = table(tmp_path, *"abcd"), tmp_path / "out"
    process = subprocess.Popen(
        command("sweep", study, "-o", out, *FLAGS), preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)
    )
    wait_for(lambda: stored(out))
    children = psutil.Process(process.pid).children()
    process.send_signal(sent)
    assert process.wait(60) == {signal.SIGINT: 130, signal.SIGKILL: -9}[sent]
    assert children and all(c.status() == psutil.STATUS_ZOMBIE for c in psutil.wait_procs(children, 3)[1])
    finished = stored(out)
    with pytest.raises(InputError, match="has not finished"):
        tubescf.read_dataset(out)
    dataset = tubescf.sweep(study, out, **QUICK)
    assert dataset.counts == {"solved": 4} and 0 < dataset.record["reused"] == len(finished) < 4
    assert finished.items() <= stored(out).items()


def test_a_full_disk_loses_no_finished_case(tmp_path, monkeypatch):
    study, out = table(tmp_path, "a", "b"), tmp_path / "out"

    def full_after_one_case(file):
        if stored(out):
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    with monkeypatch.context() as patch, pytest.raises(AnalysisError, match="No space left"):
        patch.setattr(os, "fsync", full_after_one_case)
        tubescf.sweep(study, out, **QUICK)
    assert len(list((out / "cases").iterdir())) == 1
    assert tubescf.sweep(study, out, **QUICK).record["reused"] == 1


def test_a_folder_in_use_or_not_ours_is_refused(tmp_path):
    study = table(tmp_path, "a")
    with locked(tmp_path / "out"):
        run = run_command("sweep", study, "-o", tmp_path / "out")
    assert run.returncode == 2 and "Another sweep" in run.stderr
    (tmp_path / "results.csv").write_text("mine")
    with pytest.raises(InputError, match="no sweep wrote it"):
        tubescf.sweep(study, tmp_path)
    assert (tmp_path / "results.csv").read_text() == "mine"


def test_a_dry_run_lists_and_estimates_and_writes_nothing(tmp_path, capsys):
    study = tmp_path / "t.csv"
    study.write_text("type,chord,brace,end_distance\nT,273x12.5,139.7x8,\nT,273x12.5,139.7x8,1\nQ,273x12.5,139.7x8,")
    assert main(["sweep", str(study), "-o", str(tmp_path / "out"), "--dry-run", *FLAGS]) == 0
    out = capsys.readouterr().out
    assert "3 cases: 1 due, 2 impossible" in out and "row 3 is impossible" in out and "Estimated time: about" in out
    assert not (tmp_path / "out").exists()
    assert main(["sweep", str(study), "--dry-run", "--loads", "axial1"]) == 2


def test_a_cluster_survives_the_death_of_a_worker(tmp_path):
    from distributed import LocalCluster

    options = {"host": "127.0.0.1", "dashboard_address": None, "scheduler_kwargs": {"dashboard_address": "127.0.0.1:0"}}
    with LocalCluster(n_workers=0, local_directory=tmp_path, **options) as cluster:
        start = [sys.executable, "-m", "distributed.cli.dask_worker", cluster.scheduler_address, "--no-nanny"]
        start += ["--nthreads", "1", "--no-dashboard", "--host", "127.0.0.1", "--local-directory", tmp_path]
        workers = [subprocess.Popen(start, stderr=subprocess.DEVNULL) for _ in range(2)]
        try:
            wait_for(lambda: len(cluster.scheduler.workers) == 2)

            def kill_one(done, due):
                if done == 1:
                    assert all(worker.processing for worker in cluster.scheduler.workers.values())
                    workers[0].kill()

            study = table(tmp_path, *"abcdef")
            dataset = tubescf.sweep(
                study, tmp_path / "out", scheduler=cluster.scheduler_address, progress=kill_one, **QUICK
            )
            assert dataset.counts == {"solved": 6} and len(cluster.scheduler.workers) == 1
        finally:
            for worker in workers:
                worker.kill()
                worker.wait()

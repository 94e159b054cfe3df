"""tubescf inside someone else's program."""

import json
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from importlib.metadata import PackageNotFoundError

import gmsh
import pytest
from threadpoolctl import threadpool_info, threadpool_limits

import tubescf
from tests.helpers import ROOT, joint
from tubescf import gmsh_session
from tubescf.analysis import mesh_only

# Prints the state of a new process before and after an analysis. Python's own view of the handlers and of the
# environment is a copy, so the signals are really sent, and the environment is read by a child.
HOST = """
import json, locale, signal, subprocess, sys
import tubescf
from tests.helpers import joint

caught = []
signal.signal(signal.SIGTERM, lambda number, frame: caught.append(number))
ignored = [getattr(signal, name) for name in ("SIGHUP", "SIGPIPE") if hasattr(signal, name)]
for number in ignored:
    signal.signal(number, signal.SIG_IGN)
locale.setlocale(locale.LC_ALL, "C")

def state():
    caught.clear()
    for number in (*ignored, signal.SIGTERM):
        signal.raise_signal(number)
    environment = subprocess.check_output([sys.executable, "-S", "-c", "import os; print(os.environ)"], text=True)
    return {"caught": list(caught), "locale": locale.setlocale(locale.LC_ALL), "environment": hash(environment)}

before = state()
tubescf.analyse(joint("T"), ["axial-1"], mesh="coarse")
print(json.dumps([before, state()]))
"""


def blas_threads():
    return {library["num_threads"] for library in threadpool_info() if library["user_api"] == "blas"}


def test_signal_handlers_locale_and_environment_stay_as_they_were():
    run = subprocess.run([sys.executable, "-c", HOST], cwd=ROOT, capture_output=True, text=True)
    assert (run.returncode, run.stderr) == (0, "")
    before, after = json.loads(run.stdout)
    assert before["caught"]
    assert after == before


@pytest.mark.parametrize("has_callback", [False, True])
def test_the_callers_gmsh_session_and_ours_leave_each_other_alone(has_callback):
    def callers_node_count():
        gmsh.model.mesh.clear()
        gmsh.model.mesh.generate(2)
        return len(gmsh.model.mesh.getNodes()[0])

    alone = mesh_only(joint("T"), "coarse").mesh
    gmsh.initialize(["test", "-v", "1", "-noenv", "-nolocale"], readConfigFiles=False, interruptible=False)
    try:
        gmsh.option.setNumber("General.Terminal", 0)
        gmsh.option.setNumber("Mesh.Smoothing", 0)
        gmsh.model.occ.addRectangle(0, 0, 0, 1, 1)
        gmsh.model.occ.synchronize()
        if has_callback:
            gmsh.model.mesh.setSizeCallback(lambda dim, tag, x, y, z, size: 0.05)
        count = callers_node_count()
        models = gmsh.model.list()
        assert mesh_only(joint("T"), "coarse").mesh == alone
        assert callers_node_count() == count
        assert gmsh.model.list() == models
    finally:
        gmsh.finalize()


def test_overlapping_analyses_keep_blas_on_one_thread_and_then_restore_it():
    """The first to start is the first to end, which is the order that nested limits get wrong."""
    first_started = threading.Event()
    second_started = threading.Event()
    seen = set()

    def analyse(progress):
        return tubescf.analyse(joint("T"), ["axial-1"], mesh="coarse", progress=progress)

    def first_progress(stage, share):
        first_started.set()
        assert second_started.wait(60)

    def second_progress(stage, share):
        second_started.set()
        if stage == "Reading stresses":
            first.result()
            seen.update(blas_threads())

    if not blas_threads():
        pytest.skip("this BLAS cannot be limited once it is loaded")
    with ThreadPoolExecutor(1) as setter:  # a thread that ends, since threadpoolctl reserves a limit to its setter
        limit = setter.submit(threadpool_limits, 2, "blas").result()
    try:
        with ThreadPoolExecutor(2) as pool:
            first = pool.submit(analyse, first_progress)
            assert first_started.wait(60)
            second = pool.submit(analyse, second_progress)
        assert first.result().scf[0].value == pytest.approx(second.result().scf[0].value)
        assert seen == {1}
        assert blas_threads() == {2}
    finally:
        with ThreadPoolExecutor(1) as setter:
            setter.submit(limit.restore_original_limits).result()


def test_without_gmsh_the_formulae_work_and_meshing_says_why_it_cannot(monkeypatch):
    monkeypatch.setitem(sys.modules, "gmsh", None)
    assert tubescf.formulae(joint("T"))
    with pytest.raises(tubescf.AnalysisError, match="needs gmsh.*Linux on ARM"):
        mesh_only(joint("T"), "coarse")


def test_a_gmsh_that_pip_did_not_install_has_a_version(monkeypatch):
    def unknown(name):
        raise PackageNotFoundError(name)

    monkeypatch.setattr(gmsh_session, "version", unknown)
    assert gmsh_session.gmsh_version() == gmsh.__version__

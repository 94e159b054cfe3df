"""Running gmsh without a trace in the caller's process. This is the only module that imports it.

gmsh has one global state. Its options, its bounding box and the size callback are shared by all its models, so
work cannot borrow a session that the caller has open. It goes to a child process instead.
"""

import atexit
import os
import pickle
import threading
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from functools import cache
from importlib.metadata import PackageNotFoundError, version
from types import ModuleType
from typing import Any, TypeVar

import cloudpickle
import numpy as np

from tubescf.arrays import Floats
from tubescf.errors import AnalysisError
from tubescf.isolation import Child

T = TypeVar("T")
# Without the last two, gmsh adds to PATH and PYTHONPATH, and sets the locale. It obeys them, yet warns that they
# are unknown, unless it is first told to report only errors.
_ARGUMENTS = ["tubescf", "-v", "1", "-noenv", "-nolocale"]
_COMMON_OPTIONS = {"General.Terminal": 0, "General.NumThreads": 1, "General.AbortOnError": 2}
_CHILD_SECONDS = 1800.0
_ONE_AT_A_TIME = threading.Lock()


def run_in_gmsh(work: Callable[[ModuleType], T], options: Mapping[str, float], seconds: float | None = None) -> T:
    """`work(gmsh)` in a new session, with an empty model and these numeric options.

    `work` may be a closure. It may run in another process, so only what it returns counts. It must not call this
    function again. With a limit of `seconds` it always does, and raises `Hung` or `Crashed` if it has to.
    """
    with _ONE_AT_A_TIME:
        if seconds is not None or (gmsh := _imported()).isInitialized():
            limit = seconds or _CHILD_SECONDS
            return _child(os.getpid()).call(limit, _run_pickled, cloudpickle.dumps(work), dict(options))
        with _signal_handlers_kept():
            gmsh.initialize(_ARGUMENTS, readConfigFiles=False, interruptible=False)
        try:
            for name, value in {**_COMMON_OPTIONS, **options}.items():
                gmsh.option.setNumber(name, value)
            gmsh.model.add("tubescf")
            return work(gmsh)
        finally:
            gmsh.finalize()


def nodes_by_tag(gmsh: ModuleType) -> Floats:
    """The mesh's coordinates, with a row for every number up to the greatest tag."""
    tags, coordinates, _ = gmsh.model.mesh.getNodes(returnParametricCoord=False)
    nodes = np.zeros((int(tags.max()) + 1, 3))
    nodes[tags] = coordinates.reshape(-1, 3)
    return nodes


def gmsh_version() -> str:
    """Without loading gmsh, unless it came from a system package that left no record."""
    try:
        return version("gmsh")
    except PackageNotFoundError:
        return _imported().__version__


def _imported() -> ModuleType:
    try:
        import gmsh
    except ImportError as error:
        raise AnalysisError(
            "Meshing needs gmsh, which is not installed. pip has none for Linux on ARM: see docs/installing.md."
        ) from error
    except OSError as error:
        raise AnalysisError(
            f"gmsh needs a system library that is missing ({error}). On Debian or Ubuntu, run: sudo apt-get "
            "install libglu1-mesa libgl1 libxcursor1 libxinerama1 libxft2 libxrender1 libgomp1"
        ) from error
    return gmsh


@contextmanager
def _signal_handlers_kept() -> Iterator[None]:
    """gmsh starts PETSc, which resets the handlers of SIGHUP, SIGPIPE, SIGTERM and others unless told not to."""
    before = os.environ.get("PETSC_OPTIONS")
    os.environ["PETSC_OPTIONS"] = f"{before or ''} -no_signal_handler"
    try:
        yield
    finally:
        if before is None:
            del os.environ["PETSC_OPTIONS"]
        else:
            os.environ["PETSC_OPTIONS"] = before


@cache
def _child(process_id: int) -> Child:
    """Kept for further calls. Each process has its own, so that a fork does not write to its parent's."""
    child = Child()

    @atexit.register
    def close() -> None:
        if os.getpid() == process_id:
            child.close()

    return child


def _run_pickled(work: bytes, options: Mapping[str, float]) -> Any:
    return run_in_gmsh(pickle.loads(work), options)

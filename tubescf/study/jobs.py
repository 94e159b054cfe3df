"""One case's analysis: what identifies it, and running it so that nothing it does can stop a sweep."""

import hashlib
import json
import time
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from tubescf.errors import AnalysisError, InputError, ModelTooLarge
from tubescf.gmsh_session import gmsh_version
from tubescf.isolation import Child, Crashed, Hung
from tubescf.joint.files import joint_to_dict
from tubescf.joint.model import Joint

_NUMERICAL_CODE = (
    *("joint/*.py", "geometry/*.py", "mesh/*.py", "meshing/**/*.py", "solid/*.py", "solver/**/*.py", "extraction/*.py"),
    *("notch/*.py", "equilibrium.py", "refinement.py", "model.py", "analysis.py"),
)


@dataclass(frozen=True)
class Job:
    joint: Joint
    loads: tuple[str, ...]
    mesh: str
    tolerance: float | None
    timeout: float
    code: str  # the `fingerprint` of the program that asks
    forces: str = "model"
    root: bool = False
    mesher: str = "auto"
    notch: bool = False

    @property
    def key(self) -> str:
        """The same for two jobs only if they give the same values."""
        settings = [self.loads, self.mesh, self.tolerance, self.forces, self.root, self.mesher, self.notch]
        # Whether a length was given is in the warnings, though the model is the same.
        given = [self.joint.chord.length, self.joint.chord.ends] if self.forces == "frame" else []
        content = [joint_to_dict(self.joint) | {"name": ""}, settings, given, self.code]
        return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()[:24]


@dataclass(frozen=True)
class Outcome:
    status: str  # solved, impossible, failed, crashed or hung
    reason: str = ""
    result: bytes = b""
    seconds: float = 0.0
    wants_memory: bool = False  # it may succeed with the machine to itself


@cache
def fingerprint() -> str:
    """Of the code that FE values depend on, so that a corrected release never reuses an old result."""
    package = Path(__file__).parents[1]
    digest = hashlib.sha256(gmsh_version().encode())
    for path in (path for pattern in _NUMERICAL_CODE for path in sorted(package.glob(pattern))):
        digest.update(path.read_text("utf-8").encode())
    return digest.hexdigest()[:16]


def run_job(child: Child, job: Job, threads: int) -> Outcome:
    start = time.perf_counter()
    try:
        return Outcome("solved", "", child.call(job.timeout, _solve, job, threads), time.perf_counter() - start)
    except InputError as error:
        return Outcome("impossible", str(error))
    except Hung as error:
        return Outcome("hung", f"{error} Raise --timeout if the joint is only large.")
    except Crashed as error:
        return Outcome("crashed", str(error), wants_memory=True)
    except MemoryError:
        return Outcome("failed", "Out of memory. Use a coarser mesh.", wants_memory=True)
    except AnalysisError as error:
        return Outcome("failed", str(error), wants_memory=isinstance(error, ModelTooLarge))


def _solve(job: Job, threads: int) -> bytes:
    from tubescf.analysis import analyse
    from tubescf.storage import to_bytes

    if job.code != fingerprint():
        raise AnalysisError("The worker has another release of tubescf or gmsh. Install the same ones everywhere.")
    options = {name: getattr(job, name) for name in ("mesh", "mesher", "tolerance", "forces", "root", "notch")}
    return to_bytes(analyse(job.joint, job.loads, threads=threads, **options))

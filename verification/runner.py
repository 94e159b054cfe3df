"""Running many cases resumably, each in its own process so that a crash or a hang is only a result."""

import argparse
import hashlib
import inspect
import json
import multiprocessing
import traceback
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from functools import partial
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any

import psutil
from threadpoolctl import threadpool_limits

import tubescf
from tubescf.gmsh_session import gmsh_version
from tubescf.joint.files import joint_to_dict
from tubescf.joint.model import Joint

Record = dict[str, Any]
PACKAGE = Path(tubescf.__file__).parent
_ABOVE_THE_ANALYSIS = {"assessment", "cli", "exports", "report", "study"}  # no outcome depends on these


def arguments(description: str | None, name: str, count: int) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("--count", type=int, default=count, help="how many joints (default: %(default)s)")
    parser.add_argument("--seed", type=int, default=100)
    parser.add_argument("--jobs", type=int, default=1, help="cases at a time")
    parser.add_argument("--keep", type=Path, default=Path("build") / name, help="finished cases are not run again")
    return parser


def code_key(*checks: Any) -> str:
    """Of gmsh's release, the package's code, and the modules or functions that judge an outcome."""
    paths = [path for path in PACKAGE.rglob("*.py") if path.relative_to(PACKAGE).parts[0] not in _ABOVE_THE_ANALYSIS]
    sources = [path.read_text("utf-8") for path in sorted(paths)] + [inspect.getsource(check) for check in checks]
    return _digest([gmsh_version(), sources])


def run_joints(
    check: Callable[[Joint], Record],
    joints: Sequence[Joint],
    folder: Path,
    jobs: int,
    seconds: float,
    stored_only: bool = False,
) -> list[Record]:
    """Each outcome is stored under its joint's name and content. `folder` is to be named with a `code_key`."""
    names = [f"{joint.name.replace(' ', '-')}-{_digest(joint_to_dict(joint))}" for joint in joints]
    numbers = [number for number, name in enumerate(names) if not stored_only or (folder / f"{name}.json").exists()]
    if stored_only:
        records = [json.loads((folder / f"{names[number]}.json").read_text()) for number in numbers]
    else:
        records = run_cases(partial(_on_one_thread, check, joints), numbers, folder, jobs, seconds, names.__getitem__)
    return [record | {"name": joints[number].name} for number, record in zip(numbers, records, strict=True)]


def run_cases(
    task: Callable[[int], Record],
    numbers: Iterable[int],
    folder: Path,
    jobs: int,
    seconds: float,
    name_of: Callable[[int], str] = str,
) -> list[Record]:
    """A case that ran out of time is run again only when it is given more."""
    folder.mkdir(parents=True, exist_ok=True)

    def stored_or_run(number: int) -> Record:
        path = folder / f"{name_of(number)}.json"
        if not path.exists() or json.loads(path.read_text()).get("time_limit", seconds) < seconds:
            record = _isolated(task, number, seconds)
            path.with_suffix(".part").write_text(json.dumps(record))
            path.with_suffix(".part").replace(path)
            print(path.stem, record.get("name", ""), record["outcome"], record.get("reason", ""), flush=True)
        return json.loads(path.read_text())

    with ThreadPoolExecutor(jobs) as pool:
        return list(pool.map(stored_or_run, numbers))


def _on_one_thread(check: Callable[[Joint], Record], joints: Sequence[Joint], number: int) -> Record:
    with threadpool_limits(1):
        return check(joints[number])


def _digest(content: Any) -> str:
    return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()[:12]


def _isolated(task: Callable[[int], Record], number: int, seconds: float) -> Record:
    context = multiprocessing.get_context(
        "forkserver" if "forkserver" in multiprocessing.get_all_start_methods() else "spawn"
    )
    context.set_forkserver_preload(["tubescf.analysis"])
    receiver, sender = context.Pipe(duplex=False)
    process = context.Process(target=_send, args=(task, number, sender))  # type: ignore[attr-defined]
    process.start()
    sender.close()
    try:
        return receiver.recv() if receiver.poll(seconds) else {"outcome": "hung", "time_limit": seconds}
    except EOFError:
        return {"outcome": "crashed"}
    finally:
        _kill_children_of(process.pid)  # a mesher may have a process of its own
        process.kill()
        process.join()


def _kill_children_of(pid: int) -> None:
    with suppress(psutil.NoSuchProcess):
        for child in psutil.Process(pid).children(recursive=True):
            with suppress(psutil.NoSuchProcess):
                child.kill()


def _send(task: Callable[[int], Record], number: int, sender: Connection) -> None:
    try:
        record = task(number)
    except Exception as error:
        record = {"outcome": "crashed", "reason": repr(error), "traceback": traceback.format_exc()}
    sender.send(record)

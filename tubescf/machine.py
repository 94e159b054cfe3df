"""The cores and memory that this process may use.

On Linux, containers and batch systems set limits through control groups, of version 1 or 2. A group's limit covers
every process in it and in the groups below it.
"""

import math
import os
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import psutil

# BLAS libraries read these once, as they load. Apple's Accelerate can be limited in no other way from here.
ONE_BLAS_THREAD = {"OPENBLAS_NUM_THREADS": "1", "MKL_NUM_THREADS": "1", "VECLIB_MAXIMUM_THREADS": "1"}

_OWN_GROUPS = Path("/proc/self/cgroup")
_GROUP_ROOT = Path("/sys/fs/cgroup")
# The files of the limit and of the use, and the prefix of the keys in memory.stat that include the groups below.
_MEMORY_FILES = (("memory.max", "memory.current", ""), ("memory.limit_in_bytes", "memory.usage_in_bytes", "total_"))
# Files that hold, between them, the processor time allowed in a period and the length of that period.
_QUOTA_FILES = (("cpu.max",), ("cpu.cfs_quota_us", "cpu.cfs_period_us"))


def cores() -> int:
    """OMP_NUM_THREADS if set, as batch systems expect; else the cores at hand, within any quota."""
    asked = os.environ.get("OMP_NUM_THREADS", "")
    if asked.isdecimal() and int(asked):
        return int(asked)
    at_hand = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return min([at_hand, *_core_quotas()])


def available_memory() -> float:
    """Free bytes, within what is left of the limit of a container or batch job if there is one."""
    return float(min([psutil.virtual_memory().available, *_memory_left_in_groups()]))


def _core_quotas() -> Iterator[int]:
    for group in _groups("cpu"):
        for names in _QUOTA_FILES:
            with suppress(OSError, ValueError):  # version 2 writes no limit as "max", and version 1 as -1
                quota, period = (int(word) for name in names for word in (group / name).read_text().split())
                if quota > 0:
                    yield math.ceil(quota / period)


def _memory_left_in_groups() -> Iterator[int]:
    for group in _groups("memory"):
        for limit_file, usage_file, prefix in _MEMORY_FILES:
            with suppress(OSError, ValueError):
                limit = int((group / limit_file).read_text())
                yield max(0, limit - _memory_in_use(group, usage_file, prefix))


def _memory_in_use(group: Path, usage_file: str, prefix: str) -> int:
    """By all the group's processes. Cached files do not count, since the system gives them up on demand."""
    try:
        usage = int((group / usage_file).read_text())
    except (OSError, ValueError):
        return psutil.Process().memory_info().rss
    with suppress(OSError, ValueError):
        counts = dict(line.split() for line in (group / "memory.stat").read_text().splitlines())
        usage -= sum(int(counts.get(prefix + key, 0)) for key in ("active_file", "inactive_file"))
    return usage


def _groups(controller: str) -> Iterator[Path]:
    """The folders of this process's group and of those above it. In a container, only the top one may exist."""
    try:
        lines = os.fsdecode(_OWN_GROUPS.read_bytes()).splitlines()
    except OSError:
        return
    for line in lines:
        _, controllers, path = line.split(":", 2)
        if not controllers:
            root = _GROUP_ROOT
        elif controller in controllers.split(","):
            root = _GROUP_ROOT / controller
        else:
            continue
        group = Path(path.lstrip("/"))
        yield from (root / folder for folder in (group, *group.parents))

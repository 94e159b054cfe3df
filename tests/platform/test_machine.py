"""The files are laid out as in the Linux kernel's documents of control groups, versions 1 and 2."""

import os
from types import SimpleNamespace

import psutil
import pytest

from tubescf import machine
from tubescf.study.local import default_workers

GB = 10**9


@pytest.fixture
def large_host(tmp_path, monkeypatch):
    """64 cores and 500 GB. Gives a function that puts the process in control groups."""
    monkeypatch.delenv("OMP_NUM_THREADS", raising=False)
    monkeypatch.setattr(os, "sched_getaffinity", lambda process: range(64), raising=False)
    monkeypatch.setattr(psutil, "virtual_memory", lambda: SimpleNamespace(available=500 * GB))
    monkeypatch.setattr(machine, "_OWN_GROUPS", tmp_path / "cgroup")
    monkeypatch.setattr(machine, "_GROUP_ROOT", tmp_path)

    def join(groups, files):
        for name, content in (files | {"cgroup": groups}).items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_text(f"{content}\n")

    return join


def test_a_system_without_control_groups_gives_all_it_has(large_host):
    assert machine.cores() == 64
    assert machine.available_memory() == 500 * GB


def test_version_2_counts_sibling_processes_but_not_cached_files(large_host):
    files = {
        "job/memory.max": 8 * GB,
        "job/memory.current": 5 * GB,
        "job/memory.stat": f"anon {2 * GB}\nactive_file {GB}\ninactive_file {2 * GB}",
        "job/cpu.max": "350000 100000",
        "job/step/memory.max": "max",
        "job/step/cpu.max": "max 100000",
    }
    large_host("0::/job/step", files)
    assert machine.available_memory() == 6 * GB
    assert machine.cores() == 4


def test_an_8_gb_job_under_version_1_gets_three_workers(large_host):
    files = {
        "memory/slurm/job/memory.limit_in_bytes": 8 * GB,
        "memory/slurm/job/memory.usage_in_bytes": GB,
        "memory/slurm/job/memory.stat": f"inactive_file 0\ntotal_inactive_file {GB}",
        "memory/memory.limit_in_bytes": 9223372036854771712,
        "cpu/cpu.cfs_quota_us": -1,
        "cpu/cpu.cfs_period_us": 100000,
    }
    large_host("4:memory:/slurm/job/step\n2:cpu,cpuacct:/\n0::/", files)
    assert machine.cores() == 64
    assert default_workers("normal") == 3  # of 2.5 GB each


def test_a_container_sees_its_own_group_at_the_top(large_host):
    large_host("2:cpu,cpuacct:/docker/abc", {"cpu/cpu.cfs_quota_us": 50000, "cpu/cpu.cfs_period_us": 100000})
    assert machine.cores() == 1

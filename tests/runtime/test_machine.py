"""What containers and ulimits allow, told by folders that imitate control groups."""

import os
import resource

import pytest

from sqpl._runtime.machine import available_cores, capacity


def root_with(membership, files, folder):
    texts = {f"sys/fs/cgroup/{name}": text for name, text in files.items()}
    for name, text in {"proc/self/cgroup": membership, **texts}.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text + "\n")
    return str(folder)


@pytest.mark.parametrize(
    ("membership", "files"),
    [
        ("0::/jobs/7", {"jobs/7/memory.max": "max", "jobs/memory.max": "5000"}),
        ("0::/jobs/7", {"jobs/7/memory.max": "9000", "jobs/7/memory.high": "5000"}),
        ("0::/outside/of/the/container", {"memory.max": "5000"}),
        ("3:cpu:/a\n2:memory:/b", {"memory/b/memory.limit_in_bytes": "5000"}),
    ],
)
def test_a_control_group_limits_the_capacity(membership, files, tmp_path):
    assert capacity(str(tmp_path)) > 5000
    assert capacity(root_with(membership, files, tmp_path)) == 5000


@pytest.mark.parametrize("kind", [resource.RLIMIT_AS, resource.RLIMIT_DATA])
def test_a_ulimit_limits_the_capacity(kind, monkeypatch):
    none = resource.RLIM_INFINITY
    monkeypatch.setattr(
        resource, "getrlimit", lambda asked: (7000 if asked == kind else none, none)
    )
    assert capacity() == 7000


def version_1(quota):
    return {"cpu/a/cpu.cfs_quota_us": quota, "cpu/a/cpu.cfs_period_us": "100000"}


@pytest.mark.parametrize(
    ("membership", "files", "cores"),
    [
        ("0::/pod/7", {"pod/7/cpu.max": "max 100000", "pod/cpu.max": "250000 100000"}, 3),
        ("0::/", {"cpu.max": "10000 100000"}, 1),
        ("0::/", {"cpu.max": "max 100000"}, 16),
        ("0::/", {"cpu.max": "6400000 100000"}, 16),
        ("4:cpuset:/\n3:cpu,cpuacct:/a", version_1("200000"), 2),
        ("3:cpu,cpuacct:/a", version_1("-1"), 16),
    ],
)
def test_a_quota_limits_the_cores(membership, files, cores, tmp_path, monkeypatch):
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(16), raising=False)
    assert available_cores(root_with(membership, files, tmp_path)) == cores

"""The CPU quota that Linux's control groups, and so containers, put on this process."""

from __future__ import annotations

import os
from collections.abc import Iterator
from contextlib import suppress
from functools import cache

# The files that give the microseconds allowed and their period: in version 2, and in version 1.
_QUOTA_FILES = (("cpu.max",), ("cpu.cfs_quota_us", "cpu.cfs_period_us"))


@cache
def cores_in_quota(
    membership: str = "/proc/self/cgroup", mount: str = "/sys/fs/cgroup"
) -> int | None:
    """The tightest quota of this process's group and those above it, rounded up; or None."""
    quotas = []
    for folder in _group_folders(membership, mount):
        for names in _QUOTA_FILES:
            with suppress(OSError, ValueError):  # no such file, or "max"
                text = " ".join(_read(os.path.join(folder, name)) for name in names)
                allowed, period = map(int, text.split())
                if allowed > 0 and period > 0:
                    quotas.append(-(-allowed // period))
    return min(quotas, default=None)


def _group_folders(membership: str, mount: str) -> Iterator[str]:
    """A container may see its own group as the top, so that the deeper folders do not exist."""
    with suppress(OSError, ValueError):
        for line in _read(membership).splitlines():
            _, controllers, path = line.split(":", 2)
            if not controllers or "cpu" in controllers.split(","):
                steps = [step for step in path.split("/") if step]
                for depth in range(len(steps) + 1):
                    yield os.path.join(mount, controllers, *steps[:depth])


def _read(path: str) -> str:
    with open(path, encoding="utf-8") as stream:
        return stream.read()

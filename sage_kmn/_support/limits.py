"""Refusing work that cannot fit in memory."""

from __future__ import annotations

import os
import resource
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

#: The seconds that Sage may be expected to take over a cross-check.
DEFAULT_LIMIT = 600

_ALWAYS_FITS = 1 << 24
_OWN_CGROUPS, _CGROUPS = Path("/proc/self/cgroup"), Path("/sys/fs/cgroup")


def _kilobyte_field(path: str, name: str) -> int:
    return 1024 * int(Path(path).read_text().split(name + ":")[1].split()[0])


def _cgroups(controller: str) -> list[Path]:
    """Return the folder of each cgroup of this process; version 2 has no controller names."""
    own = "/"
    with suppress(OSError, ValueError):
        for line in _OWN_CGROUPS.read_text().splitlines():
            _, controllers, path = line.split(":", 2)
            own = path if controller in controllers.split(",") else own
    group = Path(own.lstrip("/"))
    return [_CGROUPS / controller / part for part in (group, *group.parents)]


def _room_in_cgroups() -> Iterator[int]:
    """Yield what is left under each cgroup's limit on memory."""
    for controller, limit, usage, cache in (
        ("", "memory.max", "memory.current", "inactive_file"),
        ("memory", "memory.limit_in_bytes", "memory.usage_in_bytes", "total_inactive_file"),
    ):
        for folder in _cgroups(controller):
            with suppress(OSError, ValueError):  # no such group, or the limit "max"
                room = int((folder / limit).read_text())
                with suppress(OSError, ValueError):
                    room -= int((folder / usage).read_text())
                    words = (folder / "memory.stat").read_text().split()
                    room += int(words[words.index(cache) + 1])  # The kernel gives this back.
                yield room


def _cores_in_cgroups() -> Iterator[int]:
    """Yield each cgroup's quota of processor time, in cores, rounded up."""
    for controller, *names in (("", "cpu.max"), ("cpu", "cpu.cfs_quota_us", "cpu.cfs_period_us")):
        for folder in _cgroups(controller):
            with suppress(OSError, ValueError):
                quota, period = map(int, " ".join((folder / n).read_text() for n in names).split())
                if quota > 0:
                    yield -(-quota // period)


def has_address_limit() -> bool:
    return resource.getrlimit(resource.RLIMIT_AS)[0] != resource.RLIM_INFINITY


def available_memory() -> int:
    """Return the bytes that this process can still expect to get."""
    bounds = [os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")]
    with suppress(OSError, IndexError):
        bounds.append(_kilobyte_field("/proc/meminfo", "MemAvailable"))
    bounds += _room_in_cgroups()
    address_space = resource.getrlimit(resource.RLIMIT_AS)[0]
    if address_space != resource.RLIM_INFINITY:
        with suppress(OSError, IndexError):
            address_space -= _kilobyte_field("/proc/self/status", "VmSize")
        bounds.append(address_space)
    return max(0, min(bounds))


@contextmanager
def address_space_of(size: int) -> Iterator[None]:
    """Meanwhile, let the process map only so many more bytes. It must have a limit already."""
    soft, hard = resource.getrlimit(resource.RLIMIT_AS)
    with suppress(OSError, IndexError):
        mapped = _kilobyte_field("/proc/self/status", "VmSize")
        resource.setrlimit(resource.RLIMIT_AS, (min(soft, mapped + size), hard))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_AS, (soft, hard))


def readable(count: int) -> str:
    """Return a count in full, or its order of magnitude if it would fill a line."""
    count = int(count)
    if count < 10**15:
        return f"{count:,}"
    return f"about 10^{count.bit_length() * 30103 // 100000}"


def require_memory(size: int, work: str, way_out: str) -> None:
    """Raise ``ValueError`` unless ``size`` bytes are to be had for ``work``."""
    if size > _ALWAYS_FITS and size > (available := available_memory()):
        raise ValueError(
            f"{work} cannot fit in memory ({readable(size >> 20)} MiB needed, "
            f"{readable(available >> 20)} MiB available); {way_out}"
        )


_MAX_SECONDS = 5


def require_seconds(estimate: float, work: str, way_out: str) -> None:
    """Refuse a single value that is estimated to take long; users expect one at once."""
    if estimate > _MAX_SECONDS:
        raise ValueError(
            f"{work} would take about {readable(int(estimate))} s by our estimate, and the limit "
            f"is {_MAX_SECONDS} s; {way_out}"
        )


def core_count() -> int:
    """Return the number of cores that this process may use."""
    own = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min([own or 1, *_cores_in_cgroups()])


#: How many elements or arrows a method may visit one by one, where there is no closed form.
MAX_WALK = 200_000


def require_walk(count: int, work: str, way_out: str) -> None:
    if count > MAX_WALK:
        raise ValueError(
            f"{work} would take {readable(count)} steps, and the limit is {MAX_WALK:,}; {way_out}"
        )

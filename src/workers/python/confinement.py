"""What the kernel is asked to deny this process, before it runs any script.

None of it needs privileges, and none of it can be undone from inside.
"""

import os
import signal
import struct
import sys
from typing import Optional, Sequence

CAPABILITIES_VERSION_3 = 0x20080522
MOST_OPEN_FILES = 64
NUMERIC_SETTINGS = ("OPENBLAS_", "OMP_", "MKL_", "NPY_")


def library_paths(data: Sequence[str]) -> list[str]:
    """The interpreter's modules, and the folders of the shared libraries that these may load."""
    paths = {*sys.path, *data, "/etc/ld.so.cache", "/usr/share/zoneinfo"}
    with open("/proc/self/maps", encoding="utf-8", errors="replace") as maps:
        mapped = {line.split(maxsplit=5)[-1].strip() for line in maps}
    paths |= {os.path.dirname(path) for path in mapped if ".so" in os.path.basename(path)}
    return sorted({os.path.realpath(path) for path in paths if os.path.exists(path)})


def confine(
    memory_bytes: int, private_folder: Optional[str], data: Sequence[str] = (), forks: bool = False
) -> Optional[str]:
    """Applies every guard that the system has, and says why if one is missing."""
    clear_environment()
    if sys.platform != "linux":
        return "this system is not Linux"

    limit_resources(memory_bytes)
    try:
        import landlock
        import syscall_filter
        from kernel import Unavailable
    except ImportError as error:
        return f"this Python lacks a module ({error})"

    # From here on, imports come from the interpreter's libraries, and not from beside this file.
    del sys.path[0]
    readable = library_paths(data)
    gaps: list[str] = []
    for guard in (
        drop_privileges,
        lambda: landlock.allow_only_reading(readable),
        lambda: syscall_filter.install(forks),
    ):
        try:
            guard()
        except Unavailable as error:
            gaps.append(str(error))

    for path in readable:
        if private_folder and os.path.commonpath([path, os.path.realpath(private_folder)]) == path:
            gaps.append(f"the data folder is inside {path}, from which Python imports")
    return "; ".join(gaps) or None


def confine_fork(template_id: int, must_hold: bool) -> None:
    """Takes from a template's fork the right to fork, and ties its life to the template's."""
    if sys.platform != "linux":
        return
    try:
        import syscall_filter

        die_with_parent()
        if os.getppid() != template_id:
            os._exit(1)
        syscall_filter.install(forks=False)
    except Exception:
        if must_hold:
            raise


def clear_environment() -> None:
    """Leaves only what numeric libraries read as they load. Without it, they start threads."""
    kept = {name: value for name, value in os.environ.items() if name.startswith(NUMERIC_SETTINGS)}
    os.environ.clear()
    for name, value in kept.items():
        os.putenv(name, value)


def limit_resources(memory_bytes: int) -> None:
    import resource

    # What the interpreter and its loaded packages take is not the script's.
    with open("/proc/self/statm", encoding="ascii") as sizes:
        taken = int(sizes.read().split()[0]) * resource.getpagesize()

    for kind, most in (
        (resource.RLIMIT_AS, taken + memory_bytes),
        (resource.RLIMIT_NOFILE, MOST_OPEN_FILES),
        (resource.RLIMIT_FSIZE, 0),
        (resource.RLIMIT_CORE, 0),
    ):
        _, ceiling = resource.getrlimit(kind)
        limit = most if ceiling == resource.RLIM_INFINITY else min(most, ceiling)
        resource.setrlimit(kind, (limit, limit))


def drop_privileges() -> None:
    from kernel import SET_DUMPABLE, SET_NO_NEW_PRIVILEGES, call

    call("no_new_privs", "prctl", SET_NO_NEW_PRIVILEGES, 1, 0, 0, 0)
    # A server that runs as root hands on no capability.
    call("capset", "capset", struct.pack("=Ii", CAPABILITIES_VERSION_3, 0), bytes(24))
    call("prctl", "prctl", SET_DUMPABLE, 0, 0, 0, 0)
    die_with_parent()


def die_with_parent() -> None:
    """Not even a script that never reads its next request outlives a killed server."""
    from kernel import SET_DEATH_SIGNAL, call

    call("prctl", "prctl", SET_DEATH_SIGNAL, int(signal.SIGKILL), 0, 0, 0)

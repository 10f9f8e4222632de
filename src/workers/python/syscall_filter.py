"""seccomp: the process may make only the system calls that computing and importing need.

Any other call fails with "Permission denied". So there are no sockets, no new processes or threads,
and no signals to others. A template, which runs no script, may also fork. Each fork then adds the
filter without that exception.
"""

import ctypes
import errno
import os
import signal
import struct
import sys
from typing import NamedTuple, Optional

from kernel import SET_DEATH_SIGNAL, Unavailable, call

# The column of the numbers below, and the kernel's audit code, for each machine.
ARCHITECTURES = {"x86_64": (0, 0xC000003E), "aarch64": (1, 0xC00000B7)}

Numbers = tuple[int, Optional[int]]

# fmt: off
HARMLESS: dict[str, Numbers] = {
    # Descriptors that are already open
    "read": (0, 63), "readv": (19, 65), "pread64": (17, 67), "write": (1, 64), "writev": (20, 66),
    "lseek": (8, 62), "dup": (32, 23), "close": (3, 57), "getdents64": (217, 61),
    # Looking for modules
    "stat": (4, None), "lstat": (6, None), "fstat": (5, 80), "newfstatat": (262, 79),
    "statx": (332, 291), "access": (21, None), "faccessat": (269, 48), "faccessat2": (439, 439),
    "readlink": (89, None), "readlinkat": (267, 78), "getcwd": (79, 17),
    # Memory
    "brk": (12, 214), "mmap": (9, 222), "mprotect": (10, 226), "mremap": (25, 216),
    "munmap": (11, 215), "madvise": (28, 233), "futex": (202, 98),
    # Its own signals
    "rt_sigaction": (13, 134), "rt_sigprocmask": (14, 135), "rt_sigreturn": (15, 139),
    "sigaltstack": (131, 132), "setitimer": (38, 103), "restart_syscall": (219, 128),
    # Time
    "clock_gettime": (228, 113), "clock_getres": (229, 114), "gettimeofday": (96, 169),
    "time": (201, None), "times": (100, 153), "getrusage": (98, 165), "nanosleep": (35, 101),
    "clock_nanosleep": (230, 115), "select": (23, None), "pselect6": (270, 72),
    # Facts about itself and the machine
    "getpid": (39, 172), "gettid": (186, 178), "getuid": (102, 174), "geteuid": (107, 175),
    "getgid": (104, 176), "getegid": (108, 177), "uname": (63, 160), "sysinfo": (99, 179),
    "sched_getaffinity": (204, 123), "sched_yield": (24, 124), "getrandom": (318, 278),
    "exit": (60, 93), "exit_group": (231, 94),
}

FORKING: dict[str, Numbers] = {
    "pipe": (22, None), "pipe2": (293, 59), "dup2": (33, None), "dup3": (292, 24),
    "wait4": (61, 260), "getppid": (110, 173), "set_robust_list": (273, 99),
    # A fork's id is not known yet, so its own filter narrows this one.
    "tgkill": (234, 131),
}
# fmt: on


class Guarded(NamedTuple):
    """A call that is allowed only while one argument, under a mask, has one of some values."""

    numbers: Numbers
    argument: int
    values: list[int]
    mask: int = 0xFFFFFFFF


def guarded_calls() -> dict[str, Guarded]:
    import fcntl

    # Before its third version, Landlock lets a file that is opened for reading be truncated.
    writing = os.O_WRONLY | os.O_RDWR | os.O_CREAT | os.O_TRUNC
    # Other commands of fcntl lock files, or have the kernel signal another process.
    commands = [fcntl.F_GETFD, fcntl.F_SETFD, fcntl.F_GETFL, fcntl.F_DUPFD_CLOEXEC]
    return {
        "open": Guarded((2, None), 1, [0], mask=writing),
        "openat": Guarded((257, 56), 2, [0], mask=writing),
        "fcntl": Guarded((72, 25), 1, commands),
        "tgkill": Guarded((234, 131), 0, [os.getpid()]),
    }


def guarded_forking_calls() -> dict[str, Guarded]:
    # The flags with which glibc and musl fork. Neither shares anything with the child.
    flags = [0x01200000 | signal.SIGCHLD, int(signal.SIGCHLD)]
    return {
        "clone": Guarded((56, 220), 0, flags),
        "prctl": Guarded((157, 167), 0, [SET_DEATH_SIGNAL, SET_SECCOMP]),
    }


LOAD, AND, JUMP_IF_EQUAL, RETURN = 0x20, 0x54, 0x15, 0x06
ALLOW, DENY, KILL = 0x7FFF0000, 0x00050000 | errno.EACCES, 0x80000000
NUMBER_AT, ARCHITECTURE_AT, ARGUMENTS_AT = 0, 4, 16
SET_SECCOMP, MODE_FILTER = 22, 2


def step(code: int, value: int, skip_if_true: int = 0, skip_if_false: int = 0) -> bytes:
    return struct.pack("=HBBI", code, skip_if_true, skip_if_false, value)


def if_equal(value: int, block: list[bytes]) -> list[bytes]:
    return [step(JUMP_IF_EQUAL, value, skip_if_false=len(block)), *block]


def program_for(column: int, architecture: int, forks: bool) -> list[bytes]:
    # Another architecture's numbers mean other calls.
    program = [
        step(LOAD, ARCHITECTURE_AT),
        step(JUMP_IF_EQUAL, architecture, skip_if_true=1),
        step(RETURN, KILL),
        step(LOAD, NUMBER_AT),
    ]
    allowed = HARMLESS | FORKING if forks else HARMLESS
    guarded = guarded_calls() | guarded_forking_calls() if forks else guarded_calls()
    # The first rule for a call decides.
    rules = [(numbers, [step(RETURN, ALLOW)]) for numbers in allowed.values()]
    for numbers, argument, values, mask in guarded.values():
        check = [step(LOAD, ARGUMENTS_AT + 8 * argument), step(AND, mask)]
        for value in values:
            check += if_equal(value, [step(RETURN, ALLOW)])
        rules.append((numbers, [*check, step(RETURN, DENY)]))

    for numbers, block in rules:
        number = numbers[column]
        if number is not None:
            program += if_equal(number, block)
    return [*program, step(RETURN, DENY)]


def install(forks: bool) -> None:
    machine = os.uname().machine
    if machine not in ARCHITECTURES or sys.maxsize < 2**32:
        raise Unavailable(f"there is no system call filter for this Python on {machine}")

    program = program_for(*ARCHITECTURES[machine], forks)
    code = ctypes.create_string_buffer(b"".join(program))
    header = struct.pack("HP", len(program), ctypes.addressof(code))
    call("seccomp", "prctl", SET_SECCOMP, MODE_FILTER, header, 0, 0)

"""Raw system calls, for the Linux features that Python has no module for."""

import ctypes
import os
from typing import Union

Argument = Union[int, bytes, None]

SET_DEATH_SIGNAL, SET_DUMPABLE, SET_NO_NEW_PRIVILEGES = 1, 4, 38


class Unavailable(Exception):
    """This system cannot confine the process. The message says what it lacks."""


def call(feature: str, function: str, *arguments: Argument) -> int:
    """Calls a function of the C library. Bytes are passed as a pointer, and None as a null one."""
    libc = ctypes.CDLL(None, use_errno=True)
    words = [ctypes.c_long(each) if isinstance(each, int) else each for each in arguments]
    result: int = libc[function](*words)
    if result < 0:
        raise Unavailable(f"{feature} is not available ({os.strerror(ctypes.get_errno())})")
    return result

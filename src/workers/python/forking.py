"""Gives a run a process of its own: a fork of the template, which ends with its answer."""

import contextlib
import os
import signal
from typing import BinaryIO, Callable, NoReturn


def answer_in_fork(answer: Callable[[], None], replies: BinaryIO, longest_reply: int) -> None:
    """Passes on the one line that `answer` writes to `replies`, once nothing is left running."""
    reading, writing = os.pipe()
    child = os.fork()
    if child == 0:
        try:
            signal.signal(signal.SIGABRT, signal.SIG_DFL)
            os.dup2(writing, replies.fileno())
            os.close(reading)
            os.close(writing)
            answer()
            os._exit(0)
        finally:
            os._exit(1)

    os.close(writing)
    with os.fdopen(reading, "rb") as pipe:
        line = pipe.readline(longest_reply + 1)
    _, status = os.waitpid(child, 0)
    if len(line) <= longest_reply and not line.endswith(b"\n"):
        end_with(os.waitstatus_to_exitcode(status))
    replies.write(line)
    replies.flush()


def outlive_aborts() -> None:
    """A run that hangs is asked for its line by SIGABRT, and needs its template until it has said."""
    signal.signal(signal.SIGABRT, signal.SIG_IGN)


def end_with(code: int) -> NoReturn:
    """Ends as the fork did, which is how the server learns of a crash."""
    if code < 0:
        with contextlib.suppress(OSError):
            signal.signal(-code, signal.SIG_DFL)
        signal.raise_signal(-code)
    os._exit(code)

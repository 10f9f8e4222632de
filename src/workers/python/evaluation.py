"""Runs a question's script for a seed, and collects its variables."""

import ast
import decimal
import io
import random
import signal
import sys
import traceback
from types import CodeType
from typing import NamedTuple, NoReturn, Optional

from plainness import is_plain
from templates import template_for
from values import Variable, variables_in

LONGEST_MESSAGE = 300


class Limits(NamedTuple):
    cpu_seconds: float
    memory_bytes: int
    printed_characters: int


class Script(NamedTuple):
    source: str
    names: list[str]


class LimitReached(BaseException):
    """Not an Exception, so that a script's `except Exception` does not swallow it."""


class NotPlain(Exception):
    """The script could leave a trace, so it must not run in a process that serves other runs."""


class Discard(io.TextIOBase):
    """Stands in for stdout and stderr: printing is harmless, up to a flood."""

    def __init__(self, allowance: int) -> None:
        self.allowance = allowance
        self.printed = 0

    def write(self, text: str, /) -> int:
        self.printed += len(text)
        if self.printed > self.allowance:
            raise LimitReached(f"The script printed more than {self.allowance} characters.")
        return len(text)


def all_different(*values: object) -> bool:
    """Quizzes written for the older Jutge toolkit expect this, and `random`, to be there."""
    return all(value not in values[:index] for index, value in enumerate(values))


class Evaluator:
    def __init__(self, limits: Limits, only_plain: bool) -> None:
        self.limits = limits
        self.only_plain = only_plain
        self.scripts: dict[str, Script] = {}
        self.compiled: dict[str, CodeType] = {}
        self.output = Discard(limits.printed_characters)
        if sys.platform != "win32":
            signal.signal(signal.SIGPROF, self.on_time_up)
        if hasattr(sys, "set_int_max_str_digits"):
            sys.set_int_max_str_digits(0)

    def define(self, file: str, source: str, names: list[str]) -> None:
        self.scripts[file] = Script(source, [name for name in names if not name.startswith("__")])
        self.compiled.pop(file, None)

    def run(self, file: str, seed: int) -> dict[str, object]:
        try:
            try:
                self.set_timer(self.limits.cpu_seconds)
                return {"ok": True, "variables": self.evaluate(file, seed)}
            finally:
                self.set_timer(0)
        except NotPlain:
            return {"template": template_for(self.scripts[file].source)}
        except BaseException as error:
            return {
                "ok": False,
                "message": self.describe(error)[:LONGEST_MESSAGE],
                "line": line_of(error, file),
                # An interpreter that was stopped at an arbitrary point is not used again.
                "fatal": isinstance(error, (LimitReached, MemoryError)),
            }

    def evaluate(self, file: str, seed: int) -> dict[str, Variable]:
        script = self.scripts[file]
        if file not in self.compiled:
            code = compile(script.source, file, "exec", dont_inherit=True)
            if self.only_plain and not is_plain(ast.parse(script.source)):
                raise NotPlain
            self.compiled[file] = code

        self.output.printed = 0
        sys.stdout = sys.stderr = self.output
        decimal.setcontext(decimal.Context())
        random.seed(seed)
        namespace: dict[str, object] = {
            "seed": seed,
            "random": random,
            "all_different": all_different,
        }
        try:
            exec(self.compiled[file], namespace)
            return variables_in(namespace, script.names)
        finally:
            # A script's functions refer back to it, so its memory would count against the next run.
            namespace.clear()

    def set_timer(self, seconds: float) -> None:
        """Counts processor time, so that a busy machine fails no sound script."""
        if sys.platform != "win32":
            signal.setitimer(signal.ITIMER_PROF, seconds)

    def on_time_up(self, *_: object) -> NoReturn:
        raise LimitReached(f"The script ran for more than {self.limits.cpu_seconds} seconds.")

    def describe(self, error: BaseException) -> str:
        if isinstance(error, LimitReached):
            return str(error)
        if isinstance(error, MemoryError):
            return f"The script needed more than {self.limits.memory_bytes >> 20} MB of memory."
        if isinstance(error, SystemExit):
            return "The script called exit(), but must run to its end."
        detail = error.msg if isinstance(error, SyntaxError) else str(error)
        return f"{type(error).__name__}: {detail}" if detail else type(error).__name__


def line_of(error: BaseException, file: str) -> Optional[int]:
    """The script's own innermost line that led to the error."""
    if isinstance(error, SyntaxError) and error.filename == file:
        return error.lineno
    frames = traceback.walk_tb(error.__traceback__)
    lines = [line for frame, line in frames if frame.f_code.co_filename == file]
    return lines[-1] if lines else None

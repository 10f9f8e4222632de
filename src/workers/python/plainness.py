"""Tells the scripts that only compute, and may share a process, from those that may leave a trace.

This is no guard against a hostile script, which could spoil only its own quiz. A doubt costs a
fork, and lint reports what slips through.
"""

import ast

# Their state is reset before each run, or can be changed only in the ways that are refused below.
MODULES = frozenset(
    """__future__ base64 bisect cmath collections copy dataclasses datetime decimal enum fractions
    functools heapq itertools json math numbers operator random re statistics string textwrap time
    typing unicodedata""".split()
)

# Each reaches a module's state without an assignment to an attribute.
BUILTINS = frozenset(
    "breakpoint delattr eval exec getattr globals help locals open setattr vars".split()
)
MEMBERS = frozenset(
    """BasicContext DefaultContext ExtendedContext attrgetter builtins methodcaller register
    sys""".split()
)


def is_plain(script: ast.AST) -> bool:
    return not any(may_leave_trace(node) for node in ast.walk(script))


def may_leave_trace(node: ast.AST) -> bool:
    if isinstance(node, ast.Import):
        return any(alias.name not in MODULES for alias in node.names)
    if isinstance(node, ast.ImportFrom):
        return node.module not in MODULES or any(is_inner(alias.name) for alias in node.names)
    if isinstance(node, ast.Attribute):
        is_own = isinstance(node.value, ast.Name) and node.value.id == "self"
        return not is_own and (is_inner(node.attr) or not isinstance(node.ctx, ast.Load))
    if isinstance(node, ast.Name):
        is_special = node.id.startswith("__") and node.id != "__name__"
        return is_special or node.id in BUILTINS or node.id in MEMBERS
    # It would run whenever the garbage is collected, perhaps within another run.
    return isinstance(node, ast.FunctionDef) and node.name == "__del__"


def is_inner(member: str) -> bool:
    return member.startswith("_") or member in MEMBERS

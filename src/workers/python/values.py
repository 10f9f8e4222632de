"""Turns a script's globals into variables, as `Variable` in value.ts describes them."""

import decimal
import json
import numbers
import re
import sys
from decimal import Decimal
from fractions import Fraction
from typing import Any, Optional, cast

from numerals import SURE_DIGITS, latex_of_numeral, write_decimal, write_float

Variable = dict[str, str]

BRACKETS: dict[type, str] = {list: "[]", tuple: "()", dict: "{}"}
NUMERAL = re.compile(r"[-+]?\d+\.?\d*(e[-+]?\d+)?", re.IGNORECASE)
SURE_DIGITS_BY_TYPE = {"float16": 4, "float32": 7}


class Unusable(Exception):
    """Holds the name of a type that has no place in a text."""


def variables_in(namespace: dict[str, object], references: list[str]) -> dict[str, Variable]:
    """A reference is a name, or a name and a format such as `x:.2f`."""
    variables: dict[str, Variable] = {}
    for reference in references:
        value = namespace.get(reference)
        # The commonest case, and this loop runs for every variant.
        if type(value) is int:
            variables[reference] = {"text": str(value), "kind": "exact"}
            continue
        name, colon, spec = reference.partition(":")
        if name not in namespace:
            continue
        value = namespace[name]
        try:
            variable = describe(value)
            variables[reference] = formatted(value, variable, spec) if colon else variable
        except Unusable as error:
            variables[reference] = {"text": str(error), "kind": "other", "fault": "type"}
        except RecursionError:
            variables[reference] = {"text": "endless list", "kind": "other", "fault": "type"}
    return variables


def describe(value: Any) -> Variable:
    if isinstance(value, str):
        return {"text": str(value), "kind": "other"}
    if is_of(value, "numpy", "ndarray") and value.ndim == 0:
        return describe(value[()])

    kind = numeric_kind(value)
    if kind:
        return with_forms({"text": str(value), "kind": kind}, write_number(value, kind))
    if is_symbolic(value):
        latex = sys.modules["sympy"].latex(value)
        return {"text": str(value), "kind": "other", "form": "expression", "latex": latex}
    shown, latex = write(value, as_latex=False), write(value, as_latex=True)
    return with_forms({"text": str(value), "kind": "other", "form": "data"}, shown, latex)


def with_forms(variable: Variable, shown: str, latex: Optional[str] = None) -> Variable:
    """Every attempt stores its variables, so nothing is said twice."""
    if shown != variable["text"]:
        variable["shown"] = shown
    if latex is not None and latex != shown:
        variable["latex"] = latex
    return variable


def is_of(value: object, module: str, name: str) -> bool:
    """Imports nothing: a script that made such a value has loaded its package."""
    return isinstance(value, getattr(sys.modules.get(module), name, ()))


def is_symbolic(value: object) -> bool:
    return is_of(value, "sympy", "Basic") or is_of(value, "sympy", "MatrixBase")


def numeric_kind(value: object) -> Optional[str]:
    if isinstance(value, float):
        return "float"
    if isinstance(value, bool) or is_of(value, "numpy", "bool_"):
        return "boolean"
    if is_of(value, "sympy.logic.boolalg", "BooleanAtom"):
        return "boolean"
    # numpy counts a length of time among its integers.
    if is_of(value, "numpy", "timedelta64"):
        return None
    if isinstance(value, (numbers.Rational, Decimal)):
        return "exact"
    return "float" if isinstance(value, numbers.Real) or is_of(value, "sympy", "Float") else None


def write_number(value: object, kind: str) -> str:
    if kind == "float":
        return write_float(str(value), SURE_DIGITS_BY_TYPE.get(type(value).__name__, SURE_DIGITS))
    return write_decimal(value) if isinstance(value, Decimal) else str(value)


def write(value: Any, as_latex: bool) -> str:
    """As Python writes a list, but with each number in it as it would be shown alone."""
    if type(value) is int or value is None:
        return str(value)
    if isinstance(value, str):
        return repr(str(value))
    if type(value) in BRACKETS:
        return write_items(value, as_latex)
    if is_of(value, "numpy", "ndarray"):
        plain = value.__array__()
        return write(list(plain) if plain.ndim else plain[()], as_latex)
    if is_of(value, "mpmath", "matrix"):
        return write(value.tolist(), as_latex)

    kind = numeric_kind(value)
    if kind:
        written = write_number(value, kind)
        return latex_of_numeral(written) if as_latex else written
    if is_symbolic(value):
        return str(sys.modules["sympy"].latex(value) if as_latex else value)
    if isinstance(value, numbers.Complex) and not is_of(value, "numpy", "timedelta64"):
        parts = (float(write_float(str(part))) for part in (value.real, value.imag))
        return str(complex(*parts))
    try:
        # A named tuple, a Counter and their kin.
        json.dumps(value)
    except (TypeError, ValueError):
        raise Unusable(type(value).__name__) from None
    return str(value)


def write_items(items: Any, as_latex: bool) -> str:
    opening, closing = BRACKETS[type(items)]
    if isinstance(items, dict):
        pairs = cast("dict[object, object]", items).items()
        parts = [f"{write(key, as_latex)}: {write(item, as_latex)}" for key, item in pairs]
        if as_latex:
            opening, closing = r"\{", r"\}"
    else:
        parts = [write(item, as_latex) for item in items]
    comma = "," if isinstance(items, tuple) and len(parts) == 1 else ""
    return f"{opening}{', '.join(parts)}{comma}{closing}"


def formatted(value: Any, variable: Variable, spec: str) -> Variable:
    try:
        shown = format(formattable(value, variable["kind"], spec), spec)
    except (TypeError, ValueError, OverflowError) as error:
        return {"text": str(error), "kind": "other", "fault": "format"}

    # A number in another base, or one that was a string all along, is a text.
    numeral = re.sub(r"[,_ ]", "", shown)
    is_text = isinstance(value, str) or spec.endswith(tuple("bcoxX"))
    if is_text or not NUMERAL.fullmatch(numeral):
        return {"text": shown, "kind": "other", "form": "data"}
    return with_forms({"text": numeral, "kind": "exact"}, shown)


def formattable(value: Any, kind: str, spec: str) -> object:
    """Other packages' numbers, and fractions before Python 3.12, know few formats or none."""
    if not spec or isinstance(value, (int, float, Decimal)):
        return value
    if isinstance(value, numbers.Rational):
        fraction = Fraction(str(value))
        if fraction.denominator == 1:
            return fraction.numerator
        if spec[-1] in "fF%":
            return decimal.Context(prec=100).divide(fraction.numerator, fraction.denominator)
        return float(fraction)
    is_constant = is_symbolic(value) and getattr(value, "is_number", False)
    return float(value) if kind == "float" or is_constant else value

"""Writes numbers as a person does: without a float's noise, and with few exponents."""

import decimal
import re
from decimal import Decimal

# A float's noise starts after this many digits, or earlier where a subtraction cancelled some.
SURE_DIGITS = 15
DIGITS_AFTER_CANCELLING = 12
LONGEST_FLOAT = 17
PLAIN_EXPONENTS = range(-6, 16)


def rounded(number: Decimal, digits: int) -> Decimal:
    """Without trailing zeros, and whatever the script did to the current context."""
    context = decimal.Context(
        digits, decimal.ROUND_HALF_EVEN, decimal.MIN_EMIN, decimal.MAX_EMAX, traps=[]
    )
    return context.normalize(number)


def length_of(number: Decimal) -> int:
    return len(number.as_tuple().digits)


def write_float(text: str, sure_digits: int = SURE_DIGITS) -> str:
    """Takes what `str()` writes for a float of any package."""
    # Most floats are short, and need nothing.
    if len(text) <= sure_digits and text[-1] in "123456789" and "e" not in text:
        return text
    try:
        number = rounded(Decimal(text), len(text))
    except decimal.InvalidOperation:
        return text
    if not number.is_finite():
        return text

    is_whole = number == number.to_integral_value() and number.adjusted() in PLAIN_EXPONENTS
    # More digits than a float has were asked for, as with mpmath.
    if sure_digits <= length_of(number) <= LONGEST_FLOAT and not is_whole:
        short = rounded(number, DIGITS_AFTER_CANCELLING)
        is_noise = length_of(short) <= 6 and number.adjusted() < 9
        number = short if is_noise else rounded(number, sure_digits)
    written = write_decimal(number)
    return written if "." in written or "e" in written else f"{written}.0"


def write_decimal(number: Decimal) -> str:
    if not number.is_finite():
        return str(number)
    if not number:
        return format(number.copy_abs(), "f")
    if number.adjusted() in PLAIN_EXPONENTS or number.as_tuple().exponent == 0:
        return format(number, "f")
    return format(number, "e").replace("e+", "e")


def latex_of_numeral(written: str) -> str:
    return re.sub(r"e(-?\d+)$", r" \\times 10^{\1}", written)

import random
from fractions import Fraction

proper = sorted({Fraction(top, bottom) for bottom in range(2, 9) for top in range(1, bottom)})
first, second, third, fourth = (
    rf"\dfrac{{{value.numerator}}}{{{value.denominator}}}"
    for value in sorted(random.sample(proper, 4))
)

type: SingleChoice
text: What is the derivative of ·f(x) = ${a}x^{$n}·?
choices:
  - text: ·${factor}x^{$lower}·
    correct: true
  - text: ·${a}x^{$lower}·
    hint: The exponent also comes down as a factor.
  - text: ·${factor}x^{$n}·
    hint: The exponent drops by one.
  - text: ·\frac{$a}{$higher}x^{$higher}·
    hint: That is the integral.

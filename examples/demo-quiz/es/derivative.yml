type: SingleChoice
text: ¿Cuál es la derivada de ·f(x) = ${a}x^{$n}·?
choices:
  - text: ·${factor}x^{$lower}·
    correct: true
  - text: ·${a}x^{$lower}·
    hint: El exponente también baja como factor.
  - text: ·${factor}x^{$n}·
    hint: El exponente disminuye en uno.
  - text: ·\frac{$a}{$higher}x^{$higher}·
    hint: Esa es la integral.

type: FillIn
text: |
  Un triángulo rectángulo tiene los catetos ·a = $a· y ·b = $b·. ¿Cuánto mide su hipotenusa?

  ![Un triángulo rectángulo de catetos a y b, e hipotenusa c](FIG_DIR/triangle.svg)
context: Con dos decimales, ·c \approx· LENGTH
items:
  LENGTH:
    correct: $c
    tolerance: 0.01
    maxlength: 20

type: FillIn
text: |
  A right triangle has the legs ·a = $a· and ·b = $b·. How long is its hypotenuse?

  ![A right triangle with legs a and b, and hypotenuse c](FIG_DIR/triangle.svg)
context: To two decimals, ·c \approx· LENGTH
items:
  LENGTH:
    correct: $c
    tolerance: 0.01
    maxlength: 20

type: FillIn
text: Work it out in your head.
context: ·${n}^2 =· SQUARE
items:
  SQUARE:
    correct: $square

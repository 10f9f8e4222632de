type: FillIn
text: Differentiate ·f(x) = (x + $a)^$n·. Any form of the answer is right.
context: ·f'(x) =· SLOPE
items:
  SLOPE:
    correct: $slope
    compare: expression
feedback: By the chain rule, ·f'(x) = $n (x + $a)^{$m}·.

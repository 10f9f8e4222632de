type: FillIn
text: Add up the first $n odd numbers.
context: The sum is SUM.
items:
  SUM:
    correct: $total
feedback: The first ·n· odd numbers add up to ·n^2·.

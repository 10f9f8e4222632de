type: FillIn
text: Each of $people people shakes hands once with every other.
context: There are PAIRS handshakes.
items:
  PAIRS:
    correct: $pairs
feedback: ·\binom{$people}{2} = $pairs·.

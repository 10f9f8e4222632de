type: FillIn
text: How much acid does $metal mol of the metal use up?
context: It uses ACID
items:
  ACID:
    correct: $acid
    tolerance: 1%
    unit: mol
feedback: Each atom takes two molecules of HCl.

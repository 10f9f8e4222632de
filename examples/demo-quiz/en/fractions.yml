type: Ordering
text: Put these fractions in order.
label: The smallest at the top
partial_answer: true
items:
  - ·$first·
  - ·$second·
  - ·$third·
  - ·$fourth·

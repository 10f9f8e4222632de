type: MultipleChoice
text: Which of these numbers are **prime**?
partial_answer: true
choices:
  - text: $p
    correct: true
  - text: $q
    correct: true
  - text: $square
    hint: It is a square.
  - text: $product
    hint: Add up its digits.
  - text: $wildcard
    correct: $wildcard_is_prime

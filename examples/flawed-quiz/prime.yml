# The wrong key: 57 is 3 × 19, and the prime is 59.
type: SingleChoice
text: Which of these numbers is prime?
choices:
  - text: 51
  - text: 57
    correct: true
  - text: 59
  - text: 91

type: SingleChoice
text: What is the median of 2, 3, 7, 8 and 20?
choices:
  - text: 5
  - text: 7
    correct: true
  - text: 8
  - text: 11

type: SingleChoice
text: What is 15% of 80?
choices:
  - text: 8
  - text: 12
    correct: true
  - text: 15
  - text: 16

type: SingleChoice
text: Two fair coins are tossed. How likely is exactly one head?
choices:
  - text: 1/4
  - text: 1/3
  - text: 1/2
    correct: true
  - text: 3/4

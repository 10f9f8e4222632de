type: FillIn
text: Complete the program, so that it prints ·\sum_{k=1}^{$last} k·.
partial_answer: true
context: |
  ```python
  total = 0
  for k in range(1, STOP):
      total OPERATOR k
  print(total)
  ```
items:
  STOP:
    correct: $stop
    maxlength: 4
  OPERATOR:
    correct: '+='
    options: ['+=', '=', '*=', '==']

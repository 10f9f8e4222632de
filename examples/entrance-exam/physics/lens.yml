type: SingleChoice
text: A candle stands $twice cm from a converging lens whose focal length is $focus cm. How far from the lens is its image?
choices:
  - { text: $twice cm, correct: true }
  - { text: $focus cm, hint: That is where light from very far away meets. }
  - { text: $thrice cm }
  - { text: No image forms, fixed: true }
feedback: ·1/v = 1/$focus - 1/$twice = 1/$twice·.

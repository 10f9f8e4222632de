type: SingleChoice
text: A concave mirror has a radius of $radius cm. How far from the mirror does it focus sunlight?
choices:
  - { text: $focus cm, correct: true }
  - { text: $radius cm, hint: That is its centre of curvature. }
  - { text: $half cm }
  - { text: It does not focus it, fixed: true }
feedback: The focal length is half the radius.

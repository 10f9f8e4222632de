type: SingleChoice
text: What do the angles of a pentagon add up to?
choices:
  - text: 360°
  - text: 450°
  - text: 540°
    correct: true
  - text: 720°

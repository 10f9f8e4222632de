type: MultipleChoice
text: |
  A ball is thrown straight up, without air resistance. What is true at its highest point?

  Each right choice earns 1 point, and all of them together 4. Any wrong choice costs 2.
each_right: 25%
choices:
  - { text: Its speed is zero., correct: true }
  - { text: Its acceleration points down., correct: true }
  - { text: Its potential energy is greatest., correct: true }
  - { text: No force acts on it., hint: Its weight still does. }

type: OpenQuestion
text: Show that the sum of two odd numbers is even.
rubric:
  - { title: Writes both as 2k + 1, points: 5 }
  - { title: Uses a letter for each, points: 5 }
  - { title: Takes out the factor 2, points: 5 }

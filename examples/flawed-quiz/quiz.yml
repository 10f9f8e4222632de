# The demo's second exam. Its faults are on purpose, and the console finds each of them.
title: A quiz with faults to find
statement: Last week's quiz. One key is wrong, one is too strict, and one variant is unfair.
questions:
  - { title: A percentage, file: percentage, score: 10 }
  - { title: A prime, file: prime, score: 15 }
  - { title: A shape, file: shape, score: 15 }
  - { title: A square, file: square, score: 15 }
  - { title: Angles, file: angles, score: 10 }
  - { title: An average, file: average, score: 10 }
  - { title: Two coins, file: coins, score: 10 }
  - { title: A proof, file: proof, score: 15 }

type: FillIn
text: A passenger of $mass kg stands in a lift that accelerates upwards at ·$rise\,\mathrm{m/s^2}·.
context: The floor pushes on the passenger with FORCE
items:
  FORCE:
    correct: $force
    unit: N
feedback: The floor carries the weight and gives the acceleration, so ·F = $mass (10 + $rise) = $force· N.

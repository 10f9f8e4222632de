type: FillIn
text: Name the gas, or give its formula.
context: The gas is GAS.
items:
  GAS:
    correct: [hydrogen, hydrogen gas, dihydrogen, H2, H₂]
feedback: M + 2 HCl → MCl<sub>2</sub> + H<sub>2</sub>

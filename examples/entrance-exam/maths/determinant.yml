type: FillIn
text: Work out ·\begin{vmatrix} $a & $b \\ $c & $d \end{vmatrix}·.
context: It is VALUE.
items:
  VALUE:
    correct: $value
feedback: ·$a \times $d - $b \times $c = $value·.

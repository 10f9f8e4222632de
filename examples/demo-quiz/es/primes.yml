type: MultipleChoice
text: ¿Cuáles de estos números son **primos**?
partial_answer: true
choices:
  - text: $p
    correct: true
  - text: $q
    correct: true
  - text: $square
    hint: Es un cuadrado.
  - text: $product
    hint: Suma sus cifras.
  - text: $wildcard
    correct: $wildcard_is_prime

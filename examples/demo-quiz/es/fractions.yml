type: Ordering
text: Ordena estas fracciones.
label: La menor arriba
partial_answer: true
items:
  - ·$first·
  - ·$second·
  - ·$third·
  - ·$fourth·

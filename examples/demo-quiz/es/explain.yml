type: OpenQuestion
text: ¿Por qué la suma de dos números impares siempre es par?
placeholder: Bastan dos o tres frases.

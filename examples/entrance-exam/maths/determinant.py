import random

a, b, c, d = (random.randint(2, 9) for _ in range(4))
value = a * d - b * c

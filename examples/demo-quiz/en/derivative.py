import random

a = random.randint(2, 9)
n = random.randint(3, 7)

factor = a * n
lower = n - 1
higher = n + 1

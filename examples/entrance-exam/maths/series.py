import random

n = random.randint(11, 40)
total = n * n

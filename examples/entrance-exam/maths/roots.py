import random

p, q = random.sample(range(2, 10), 2)
total = p + q
product = p * q
gap = abs(p - q)

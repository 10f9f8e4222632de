import random

p, q = random.sample([23, 29, 31, 37, 41, 43, 47, 53], 2)
square = random.choice([5, 7, 11]) ** 2
product = 3 * random.choice([13, 17, 19])

wildcard = random.randint(58, 97)
wildcard_is_prime = all(wildcard % divisor for divisor in range(2, 10))

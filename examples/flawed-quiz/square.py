import random

# The unfair variant: 87 is far harder than the others.
n = random.choice([7, 9, 87])
square = n * n

import random

focus = random.choice([10, 15, 20, 25])
twice = 2 * focus
thrice = 3 * focus

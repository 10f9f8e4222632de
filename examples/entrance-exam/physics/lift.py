import random

mass = random.randrange(40, 90, 5)
rise = random.randint(1, 4)
force = mass * (10 + rise)

import random

tenths = random.randint(2, 9)
metal = tenths / 10
acid = 2 * tenths / 10

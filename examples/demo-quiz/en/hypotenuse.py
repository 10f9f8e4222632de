import math
import random

a = random.randint(2, 6)
b = random.randint(7, 12)
c = math.hypot(a, b)

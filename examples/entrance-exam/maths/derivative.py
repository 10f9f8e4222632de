import random

a = random.randint(2, 9)
n = random.randint(3, 6)
m = n - 1
slope = f"{n}*(x + {a})^{m}"

import random

last = random.randint(10, 99)
stop = last + 1

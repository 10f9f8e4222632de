import random

people = random.randint(8, 30)
pairs = people * (people - 1) // 2

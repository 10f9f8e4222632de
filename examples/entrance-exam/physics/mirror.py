import random

focus = random.choice([12, 18, 24, 30])
radius = 2 * focus
half = focus // 2

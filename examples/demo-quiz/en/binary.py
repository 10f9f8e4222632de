import random

a, b, c, d = random.sample(range(5, 32), 4)
a_bits, b_bits, c_bits, d_bits = (format(number, "b") for number in (a, b, c, d))

type: OpenQuestion
text: Why is the sum of two odd numbers always even?
placeholder: Two or three sentences are enough.

# The default code with no XOR between its segments.
version: 1
code:
  tau: 0

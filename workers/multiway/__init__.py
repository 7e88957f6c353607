"""Random walks that solve x = H·x + b, after Wu and Gleich's multiway Monte Carlo method.

Throughout, B = |H| entrywise and e is the vector of ones.
"""

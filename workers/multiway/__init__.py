"""Random walks that solve x = H·x + b, after Wu and Gleich's multiway Monte Carlo method.

    system        the request as matrices and vectors
    estimator     Jacobi splitting; what walks start from and what they score
    admission     whether ρ(|H|) < 1
    transitions   m-way and guided probabilities;  tables: the same, laid out for kernels
    walk          the numba kernel;  walk_torch: the torch one;  walker: runs either
    variance      the exact variance and the bias of cutting walks short
    trial, push, choice   pilot runs, and the automatic choices that rest on them
    direct        walking until an error is reached;  refine: sequential Monte Carlo and MCSA
    summary       the result, and the reasons not to trust it

Throughout, B = |H| entrywise and e is the vector of ones.
"""

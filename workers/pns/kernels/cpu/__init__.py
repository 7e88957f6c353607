"""The numba kernels. They allocate nothing, and are compiled without reference counts."""

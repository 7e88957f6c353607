"""Explicit SIMD vectors for numba kernels, so that a loop over lanes reads like one formula."""

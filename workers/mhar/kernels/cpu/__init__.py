"""Kernels in numba, with explicit vectors."""

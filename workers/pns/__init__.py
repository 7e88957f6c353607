"""Rejection-free sampling and Partial Neighbor Search, for π(x) ∝ exp(β·f(x)).

A *step* is one tick of the ordinary Metropolis chain, and a *jump* is a change of state.
"""

"""Rejection-free and Partial Neighbor Search sampling and optimisation."""

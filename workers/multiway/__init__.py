"""Monte Carlo solutions of linear systems."""

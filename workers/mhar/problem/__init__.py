"""The user's polytope and density, checked, and the body that chains walk in."""

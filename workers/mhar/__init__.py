"""Draws from polytopes: preparation, three walks, densities and volume."""

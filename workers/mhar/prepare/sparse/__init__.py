"""The preparation of a large sparse polytope, which never forms a basis of its null space."""

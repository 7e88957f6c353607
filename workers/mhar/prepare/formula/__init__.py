"""Finds the modes of a formula on a polytope, and rounds the body about them."""

"""Sampling from polytopes."""

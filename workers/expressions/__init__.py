"""Evaluates the formulas that users type, which `schemas.expressions` parses."""

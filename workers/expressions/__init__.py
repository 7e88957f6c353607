"""The formulas that users type, which `schemas.expressions` parses: values, peaks and tails."""

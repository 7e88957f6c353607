"""From the draws to the result."""

"""One file for each algorithm, and the walks that they share."""

"""Inner loops and nothing else."""

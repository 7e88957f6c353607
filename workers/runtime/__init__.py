"""The worker, its compute process, and the one loop that drives every sampler."""

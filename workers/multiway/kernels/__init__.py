"""Inner loops, what they cost, and the back ends that run them."""

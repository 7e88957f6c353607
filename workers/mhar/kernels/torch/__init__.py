"""Steps work in place, with fixed shapes, and read no value back, so CUDA can replay them."""

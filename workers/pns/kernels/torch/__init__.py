"""The torch kernels, which move thousands of replicas at once on any device."""

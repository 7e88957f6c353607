"""What is done to a model before any chain runs."""

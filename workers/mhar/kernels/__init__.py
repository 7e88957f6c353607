"""The inner loops. They know arrays, and nothing of options or methods."""

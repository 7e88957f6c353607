"""What is done to a system before any walk."""

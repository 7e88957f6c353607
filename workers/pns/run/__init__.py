"""For each goal: its state, how it starts, and how it advances."""

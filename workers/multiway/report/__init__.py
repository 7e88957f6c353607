"""The result, its charts, and the reasons not to trust it."""

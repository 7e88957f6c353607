"""What a job found, whether to trust it, and its charts."""

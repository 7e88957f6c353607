"""Everything behind the queue: the broker, the runtime and the mathematics."""

"""From constraints to a round body of full dimension, before any walk."""

"""The two ways in which a job advances: stages of walks, or rounds."""

"""The user's problem as one checked model: binary, discrete or continuous."""

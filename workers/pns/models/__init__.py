"""The three families of targets: how each is built, scored and started."""

"""The user's system and target, checked against each other."""

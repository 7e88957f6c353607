# Written by scripts/generate-client; do not edit.
# mypy: ignore-errors
"""Contains endpoint functions for accessing the API"""

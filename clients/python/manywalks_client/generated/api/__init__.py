# Written by scripts/generate-client; do not edit.
# mypy: ignore-errors
"""Contains methods for accessing the API"""

"""Pydantic models of the API and of the settings."""

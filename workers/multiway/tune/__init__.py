"""Pilots, and the automatic choices that rest on them."""

"""Pilots, and the choices that rest on them, down to a `Plan`."""

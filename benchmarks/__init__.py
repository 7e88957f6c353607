"""Benchmarks: each module with a `main() -> str` returns one section of docs/benchmarks.md."""

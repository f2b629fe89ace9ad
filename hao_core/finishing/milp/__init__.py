"""Closes the gap between a profile and its proven bound, with binaries."""

"""Baselines and corridor outlines, from the file to a plan in metres."""

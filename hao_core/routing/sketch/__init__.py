"""Rough lines between the ends, found on a grid of cells."""

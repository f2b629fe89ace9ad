"""Drawings to print at scale, as one PDF."""

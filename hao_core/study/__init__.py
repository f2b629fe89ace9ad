"""Validated settings: one frozen model for each table of the study file."""

"""Readers of study files, ground and baselines."""

"""Thin Prefect tasks and their cache keys."""

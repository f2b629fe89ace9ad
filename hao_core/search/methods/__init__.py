"""The search methods, which decide what jobs to run."""

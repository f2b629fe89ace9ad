"""A rough best line through the corridor, from which a local search can start."""

"""Ground, baselines and site shapes from a table of numbers."""

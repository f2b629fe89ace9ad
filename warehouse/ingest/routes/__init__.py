"""Reading a study that has two ends and no baseline."""

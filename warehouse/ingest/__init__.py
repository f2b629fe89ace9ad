"""From a study file and the files that it names to a Problem."""

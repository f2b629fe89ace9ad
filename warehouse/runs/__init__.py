"""Publishing a run, writing its output folder, and comparing it with earlier runs."""

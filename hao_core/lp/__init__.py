"""Linear programmes: their assembly, and HiGHS."""

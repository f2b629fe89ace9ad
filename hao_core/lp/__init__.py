"""Numerical solvers that know nothing of roads: HiGHS, and an interior point method for banded problems."""

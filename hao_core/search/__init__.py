"""The outer problem: moving the intersection points and radii. docs/search.md describes it."""

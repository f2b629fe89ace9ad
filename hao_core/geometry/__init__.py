"""The road in plan: pieces, intersection points, and how they move."""

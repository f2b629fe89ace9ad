"""Local search: from one plan to the cheapest one near it."""

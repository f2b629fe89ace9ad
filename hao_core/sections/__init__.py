"""Cross-sections square to the road, and the areas of cut and fill in them."""

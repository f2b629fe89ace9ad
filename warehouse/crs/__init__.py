"""Units, axis order and coordinate systems: where the numbers of a file lie on the earth."""

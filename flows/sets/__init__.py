"""Sets of studies: a folder of them, or the variants of a sweep."""

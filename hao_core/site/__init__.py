"""What lies on the ground: no-go areas, priced land, and lines that cost money to cross."""

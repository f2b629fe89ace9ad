"""The corridor, no-go areas, priced land and crossings."""

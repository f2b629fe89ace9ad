"""A study that is being edited: its draft, its ground, and how it is saved."""

"""One module for each kind of limit. `Constraint` in base.py says what a new one provides."""

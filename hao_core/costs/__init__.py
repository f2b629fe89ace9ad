"""One module for each cost but earthwork and haul. `Cost` in base.py says what a new one provides."""

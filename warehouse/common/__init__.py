"""Units, stations, notes and other small parts that every folder uses."""

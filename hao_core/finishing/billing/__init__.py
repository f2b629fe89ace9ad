"""The bill of a road that has its profile: items, haul plan and warnings."""

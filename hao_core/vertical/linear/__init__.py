"""The profile and haul as a linear programme, or with binaries as a MILP."""

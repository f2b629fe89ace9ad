"""The constraints that bound only the profile."""

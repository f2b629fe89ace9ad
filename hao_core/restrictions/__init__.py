"""What a study fixes on the ground or on the baseline, and where that falls on a candidate road."""

"""A finished design, measured for the exports and the report."""

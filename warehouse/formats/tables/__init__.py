"""Tables of numbers, as text or as spreadsheets."""

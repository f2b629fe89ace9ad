"""What a run returns, as plain data that goes to JSON and back."""

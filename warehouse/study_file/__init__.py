"""The study's TOML file: its tables, its overrides and its errors."""

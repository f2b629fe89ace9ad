"""Immutable Parquet files in a workspace, and DuckDB views over them. docs/warehouse.md lists the tables."""

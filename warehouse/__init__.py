"""All that touches a disk: readers, writers, the report and the Parquet store."""

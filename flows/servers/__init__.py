"""The Prefect servers that hao starts, and the schedules that run on them."""

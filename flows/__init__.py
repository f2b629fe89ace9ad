"""The Prefect flows and the command line."""

import tasks  # noqa: F401  (turns Prefect's analytics off before it is imported)

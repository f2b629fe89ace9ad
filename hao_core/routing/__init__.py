"""From two points to several finished roads. docs/routes.md describes it."""

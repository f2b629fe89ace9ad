"""The inner problem: the best profile and haul for one plan. docs/model.md has the equations."""

"""The profile and haul as a saddle point along the road: elevations against the prices of earth."""

"""GeoPackages and shapefiles."""

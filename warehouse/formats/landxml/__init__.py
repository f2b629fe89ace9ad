"""LandXML 1.0 to 1.2, and Inframodel. Points are written northing first."""

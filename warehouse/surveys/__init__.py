"""Ground surveys as any format delivers them: rasters, faces, points and linework."""

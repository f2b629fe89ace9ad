"""What changes the typical section along a road: widening, superelevation and berms for sight."""

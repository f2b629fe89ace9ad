"""From surveys to the terrain within reach of the corridor."""

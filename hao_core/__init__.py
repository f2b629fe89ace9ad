"""The mathematics of hao: arrays in, arrays out, everything in metres."""

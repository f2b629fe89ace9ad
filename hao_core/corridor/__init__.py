"""The ground that the centreline may use, and the station lines across it."""

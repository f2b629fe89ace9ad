"""Finding, decoding and safely replacing files, whatever their format."""

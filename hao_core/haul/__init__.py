"""How earth gets from cuts and pits to fills and pits: the quasi network flow of the paper."""

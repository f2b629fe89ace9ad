"""Lines as any format delivers them, and their joining and cleaning."""

"""The commands that solve a study or serve such runs, and the steps that they share."""

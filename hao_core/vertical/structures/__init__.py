"""Where the bridges and tunnels of one plan begin and end. docs/model.md has the method."""

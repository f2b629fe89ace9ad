"""From a plan to a finished design: the MILP, the polish on close sections, and the bill."""

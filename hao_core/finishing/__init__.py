"""From a plan to a finished design: the MILP, the polish on dense sections, and the bill."""

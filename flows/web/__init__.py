"""The editor: a page for one user on this machine, and the server behind it."""

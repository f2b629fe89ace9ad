"""One module or folder for each file format. `registry` lists those read, and `exports` those written."""

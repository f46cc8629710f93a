"""Import of files as planners save them."""

"""Fixed mode's kernels. Most work on a run: some neighbouring tiles of one row of one plane."""

"""Judge the answers of other solvers."""

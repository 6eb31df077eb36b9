"""Read the solution files of other solvers. `detect.read_solution` tells them apart."""

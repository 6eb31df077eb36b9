"""The loops of the simplex, each a whole step, written once over a scalar type.

These modules are ordinary Python and run as they stand. The build also compiles them once for each
type in `types/`, taking the C types from the annotations; `build_kernels.py` has the rules.
"""

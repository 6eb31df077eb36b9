"""An interior-point method in doubles, on a sparse LDLᵀ. It only suggests where to look."""

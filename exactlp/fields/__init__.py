"""Number types for the simplex."""

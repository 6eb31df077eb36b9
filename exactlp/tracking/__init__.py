"""Follow an LP whose data keep changing."""

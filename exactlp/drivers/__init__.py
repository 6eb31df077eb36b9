"""Guess a basis in floating point, and prove it in rationals."""

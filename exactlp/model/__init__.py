"""The problem as the user gave it, its bases and its results."""

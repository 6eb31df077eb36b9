"""One sparse revised simplex for every Field."""

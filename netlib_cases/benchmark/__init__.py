"""Benchmarks. Each compares as ratios within one run, so run nothing else beside them."""

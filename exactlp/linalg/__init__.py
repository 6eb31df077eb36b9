"""Exact and floating-point linear algebra: LU, p-adic lifting and scaling."""

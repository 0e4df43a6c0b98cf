"""Reads a reader's formula, and proves or refutes that it is a derived one.

`lotbook.claims.compare` is its door. Nothing here imports `lotbook.claims`.
"""

"""Reads a reader's formulas, and proves or refutes that they are the derived ones.

`derivation.answers` is the entry point. It needs only SymPy, mpmath and lark, so it also runs in
the book's pages. `lotbook.claims.compare` calls it within limits of time and memory.
"""

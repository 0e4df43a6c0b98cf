"""Plots. Importing this package loads Matplotlib; the models never do."""

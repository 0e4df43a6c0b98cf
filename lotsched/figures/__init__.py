"""The thesis's figures and tables, each a function of its data."""

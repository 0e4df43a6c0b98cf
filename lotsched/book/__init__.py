"""What the notebooks use to state claims, and what turns the notebooks into the book."""

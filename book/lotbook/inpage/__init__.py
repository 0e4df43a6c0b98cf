"""Checking a formula and rerunning a chapter in the page, and the derivations to take away.

`install.add_to_book` adds them to a built book. `browser/` runs in the reader's browser, under
Pyodide, and the scripts that drive it are in book/static.
"""

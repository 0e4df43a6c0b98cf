"""What the page's worker calls. Only SymPy, lark and markdown-it can be imported here."""

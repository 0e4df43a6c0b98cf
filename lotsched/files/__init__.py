"""Reads product tables as people save them, and writes files whole."""

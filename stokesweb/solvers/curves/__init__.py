"""Curves on which rays land: found, followed, named and solved."""

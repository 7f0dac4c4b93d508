"""Singulants continued across the real surface."""

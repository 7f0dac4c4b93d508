"""The dissertation's mesh and shooting methods."""

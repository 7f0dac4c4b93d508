"""The numerical methods. They take geometries and numbers, and give records."""

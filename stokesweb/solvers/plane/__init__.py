"""Two-dimensional flows: their Stokes lines, and the full surface over a step."""

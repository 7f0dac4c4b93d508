"""The full nonlinear steady surface over a three-dimensional body. `steady` is the way in."""

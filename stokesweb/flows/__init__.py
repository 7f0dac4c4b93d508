"""The physics: bodies, two-dimensional flows, dispersion and closed forms."""

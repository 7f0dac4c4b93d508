"""Equations only: potentials, the eikonal, dispersion and closed forms."""

"""The height and phase of the nonlinear waves of one source, sink or sphere, from their rays."""

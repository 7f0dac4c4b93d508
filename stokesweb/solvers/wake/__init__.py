"""The waves at one speed: in full, by linear theory, and from the rays."""

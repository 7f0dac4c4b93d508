"""What the dissertation's mesh and shooting methods share."""

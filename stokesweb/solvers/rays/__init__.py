"""The compiled ray kernel. `bundle` is its interface; `ends` names why a ray stops."""

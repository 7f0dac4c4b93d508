"""The terms of the low-Froude series, and what their growth says of χ."""

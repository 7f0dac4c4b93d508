"""How a parameter is declared, and how its values are read and spelt."""

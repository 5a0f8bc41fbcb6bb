"""How tables and long arrays are stored, between stages and for the user."""

"""How a table is declared, held in memory and encoded, and the tables that every method shares."""

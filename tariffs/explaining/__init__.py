"""How a figure came about: steps whose formulas can be evaluated, down to the input cells. Plain code, no Django."""

"""One module for each thing that is billed. Each yields its lines, and its problems among them."""

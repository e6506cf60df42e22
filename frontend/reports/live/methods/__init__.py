"""A module for each method, named like its package, whose `add_sheets(model)` adds its steps."""

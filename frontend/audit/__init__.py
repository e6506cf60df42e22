"""The audit log's events that have no operation, and its entries in words."""

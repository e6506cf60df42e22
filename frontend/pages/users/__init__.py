"""The administrator's pages, and one's own account."""

"""One setting or quantity through a range."""

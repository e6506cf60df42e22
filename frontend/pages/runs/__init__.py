"""A run's own pages, and the frame that its other pages share."""

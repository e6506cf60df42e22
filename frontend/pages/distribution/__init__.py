"""The bill calculator and the supply cost. A distribution run's own page is `methods.distribution`."""

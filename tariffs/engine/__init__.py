"""What the methods stand on. Plain numerical code: no Django, no clock and no I/O."""

"""What the transmitter's file would do to a study, and what the transmitter may be told of it. Nothing is stored."""

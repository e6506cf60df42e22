"""The audit bundle: writing it, verifying it, and handing it out with its two reports."""

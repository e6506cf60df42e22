"""Named operations on what is stored. Each write checks, changes and logs in one transaction."""

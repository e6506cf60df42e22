#!/usr/bin/env python
"""The same as the `pliego` command."""

from tariffs.cli import main

if __name__ == "__main__":
    main()

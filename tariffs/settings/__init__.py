"""Django settings: `offline` for commands that need no database, and `server` for everything else."""

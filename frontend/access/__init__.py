"""Who may come in: accounts, tokens, sessions, second factors and the limits on trying."""

"""All HTTP: accounts and roles, the REST API, pages, charts and translations."""

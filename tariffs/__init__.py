"""The study: its tables, the tariff methods, runs and the audit log."""

"""Billing's pages: months, their data and invoices, and each year's reconciliation."""

"""Billing's endpoints: months, their data, invoices and files."""

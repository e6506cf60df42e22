"""Monthly billing: from approved charges and meter readings to invoices."""

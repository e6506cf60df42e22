"""What billing stores. Writes go through the named operations in `billing.store`."""

from billing.models.data import Dataset, DataUpload
from billing.models.invoices import BilledMonth, Invoice, InvoiceKind, InvoiceLine, Issuer

__all__ = ["BilledMonth", "DataUpload", "Dataset", "Invoice", "InvoiceKind", "InvoiceLine", "Issuer"]

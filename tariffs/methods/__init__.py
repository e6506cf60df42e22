"""The tariff methods. Each module or package here is found by its METHOD."""

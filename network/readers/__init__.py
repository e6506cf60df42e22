"""PSS/E RAW and MATPOWER text to one plain `Case`."""

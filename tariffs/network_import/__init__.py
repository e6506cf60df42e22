"""A PSS/E RAW or MATPOWER file as a study of flows, or as an update to a study's network."""

from tariffs.network_import.files import KM_PER_UNIT, is_network_file, read_network
from tariffs.network_import.needs import still_needed
from tariffs.network_import.update import network_update

__all__ = ["KM_PER_UNIT", "is_network_file", "network_update", "read_network", "still_needed"]

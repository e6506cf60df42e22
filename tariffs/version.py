"""The version that each run records."""

ENGINE_VERSION = "0.1.0"

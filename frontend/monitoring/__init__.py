"""What operators watch: the log of requests, metrics and readiness."""

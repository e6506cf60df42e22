from hypothesis import HealthCheck, settings

from tests.flushing import allow_flush

pytest_plugins = ["tests.unlogged"]

allow_flush()
settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, max_examples=40, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")

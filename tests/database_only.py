"""A pytest plugin that keeps only the tests that use Django's database: `python -m pytest -p tests.database_only`."""

# The other tests of pages mostly draw what these and the stores' own tests read and write.
_OF_THE_FRONTEND = {"access", "api", "audit", "billing_api", "delivery", "editing", "logins", "submissions", "sweeps"}


def pytest_collection_modifyitems(config, items):
    config.hook.pytest_deselected(items=[item for item in items if not _uses_database(item)])
    items[:] = filter(_uses_database, items)


def _uses_database(item):
    subject = item.path.stem.removeprefix("test_")
    is_drawing = item.nodeid.startswith("tests/frontend/") and subject not in _OF_THE_FRONTEND
    if is_drawing or item.get_closest_marker("tour"):
        return False
    return item.get_closest_marker("django_db") is not None or "django_db_setup" in item.fixturenames

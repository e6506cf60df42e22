"""A pytest plugin that keeps only the tests that use Django's database: `python -m pytest -p tests.database_only`."""


def pytest_collection_modifyitems(config, items):
    config.hook.pytest_deselected(items=[item for item in items if not _uses_database(item)])
    items[:] = filter(_uses_database, items)


def _uses_database(item):
    if item.get_closest_marker("tour"):
        return False
    return item.get_closest_marker("django_db") is not None or "django_db_setup" in item.fixturenames

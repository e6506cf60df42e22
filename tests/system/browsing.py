"""What a person does in the browser."""


def log_in(page, installation, name="reader", role="auditor", password=None):
    password = password or installation.password(name, role)
    page.goto(f"{installation.url}/login/")
    page.fill("[name=username]", name)
    page.fill("[name=password]", password)
    page.press("[name=password]", "Enter")
    page.wait_for_url(lambda url: "/login/" not in url)


def table_rows(page):
    """The text of each cell, for every row of every table on the page."""
    return page.locator("tr").evaluate_all("rows => rows.map(row => [...row.cells].map(c => c.textContent.trim()))")


def assert_shows_three_bus_charges(page, installation, run_id):
    """B/. 2,100,000 over 200 MW of generation in zone 1, and B/. 900,000 over 170 MW of demand in zone 3."""
    page.goto(f"{installation.url}/runs/{run_id}/cuspt-2011/", wait_until="networkidle")
    assert page.locator("html").get_attribute("lang") == "es"
    cells = [cell for row in table_rows(page) for cell in row]
    assert any(cell.startswith("10.50") for cell in cells), cells
    assert any(cell.startswith("5.29") for cell in cells), cells

"""A category with blocks and no limits is billed on each block's kWh."""

from tests.frontend.test_distribution_pages import households
from tests.frontend.test_pages import words
from tests.tariffs.studies import edited


def test_the_bill_page_asks_for_each_block(pages, finished):
    client, run = pages(), finished(edited(households(), "categories", 2, blocks=""))
    assert " 5.16 7.00 +1.84" in words(client.get(f"/runs/{run.pk}/"))  # 2.13 + 0.53 + 2.50, and 3.20 + 0.80 + 3.00
    text = words(client.get(f"/runs/{run.pk}/bill/?category=BTS&energy_1=300&energy_2=700"))
    assert "Energía, bloque 2" in text
    assert "15.00" in text  # 1,000 kWh × 0.012 + 3.00

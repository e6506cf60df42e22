"""Bundles that earlier versions wrote. If one fails, mend the engine or the verifier, never the bundle.

A new table or column needs a higher ENGINE_VERSION. A corrected figure also needs its entry in CORRECTIONS.
"""

import pytest

from frontend.bundles.verifying import verify
from tests.bundles.keep import FOLDER, WANTED


@pytest.mark.parametrize("name", sorted({*WANTED, *(path.name for path in FOLDER.glob("*.zip"))}))
def test_a_kept_bundle_still_verifies(name):
    assert (FOLDER / name).exists(), "Add it with python -m tests.bundles.keep"
    verdict = verify(FOLDER / name)
    corrected = {problem.place.table for problem in verdict.problems if problem.code == "engine_corrected"}
    assert [p.describe("en") for p in verdict.problems if p.is_error and p.place.table not in corrected] == []
    assert verdict.tables_compared

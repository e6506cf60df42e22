"""Takes a network file into a stored study."""

from django.db import transaction

from tariffs.models import StoredStudy
from tariffs.network_import import network_update
from tariffs.reading import Read
from tariffs.store import studies
from tariffs.store.previews import Preview, preview


def preview_network(stored: StoredStudy, imported: Read) -> Preview:
    study = studies.load_study(stored)
    return preview(network_update(study, imported), study, is_network=True)


@transaction.atomic
def update_network(study_id: int, imported: Read, *, by: str, file_name: str) -> Preview:
    """The merge is made under the study's lock, so it cannot undo a change made meanwhile."""
    study = studies.load_study(studies.locked_study(study_id))
    read = network_update(study, imported)
    outcome = preview(read, study, is_network=True)
    studies.replace_tables(study_id, read, by=by, reason="".join(filter(str.isprintable, file_name)))
    return outcome

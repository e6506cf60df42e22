"""The Celery app. Messages carry only identifiers, and no result goes back through the broker."""

from celery import Celery
from django.conf import settings

BROKER_URL: str = getattr(settings, "BROKER_URL", "")
"""Empty where work is embedded."""

app = Celery("pliego", broker=BROKER_URL or "memory://", include=getattr(settings, "TASK_MODULES", []))
app.conf.update(
    task_default_queue="pliego",
    task_ignore_result=True,
    # With late acknowledgement and no prefetching, a busy worker holds no message that an idle one could take.
    task_acks_late=True,
    worker_prefetch_multiplier=1,
    # The run is safe in the database and is sent again later, so a request never waits long on a dead broker.
    task_publish_retry=False,
    broker_connection_retry_on_startup=True,
    broker_connection_max_retries=None,
    broker_transport_options={"max_retries": 1, "socket_connect_timeout": 2, "socket_timeout": 3},
    # A run in hand needs only the database, so it goes on while the broker is away.
    worker_cancel_long_running_tasks_on_connection_loss=False,
    # No result can still be on its way from a process that died, so its place is freed without the usual wait.
    worker_lost_wait=0.1,
    worker_hijack_root_logger=False,
)

"""The one Celery task, and its queue: the broker's if there is one, else one that threads of this process serve."""

import logging
import os
import threading
from collections import deque
from functools import cache
from queue import Empty, SimpleQueue

from django.db import connection
from kombu.exceptions import ChannelError, OperationalError

from tariffs import limits, logs
from tariffs.celery import BROKER_URL, app
from tariffs.executing import execute, recent
from tariffs.store.runs import Message

logger = logging.getLogger(__name__)

_EMBEDDED_THREADS = 2
_GRACE_SECONDS = 600
"""Time to store a result. After it, Celery kills a process that the watchdog could not stop."""


@app.task(name="pliego.execute_run", time_limit=limits.RUN_SECONDS.value + _GRACE_SECONDS)
def execute_run(run_id: int, part_id: int | None = None, *, share: bool = False) -> None:
    """With `share`, the parts of a large run go to the queue. Without it, they are all done before this returns."""
    own = deque([Message(run_id, part_id)])
    while own:
        message = own.popleft()
        with logs.context(**message._asdict()):
            execute(message, (lambda following: send(*following)) if share else own.append)


def send(run_id: int, part_id: int | None = None) -> None:
    if not BROKER_URL:
        _embedded_queue(os.getpid()).put(Message(run_id, part_id))
        return
    try:
        execute_run.delay(run_id, part_id, share=True)
    except OperationalError:
        logger.warning("The broker is unreachable. Run %s waits, and will be sent again.", run_id)


def messages_in_queue() -> int:
    """Those that no worker has taken yet. None can be counted on in a broker that does not answer."""
    if not BROKER_URL:
        return _embedded_queue(os.getpid()).qsize()
    with app.connection_for_read() as broker:
        try:
            return int(broker.default_channel.queue_declare(app.conf.task_default_queue, passive=True).message_count)
        except (ChannelError, OperationalError, *broker.connection_errors):
            # Redis has no key for an empty queue, which kombu reports as a ChannelError.
            return 0


@cache
def _embedded_queue(process_id: int) -> SimpleQueue[Message]:
    """One for each process, because threads do not survive a fork.

    The threads are daemons, unlike an executor's, so that stopping the server does not wait for every queued run.
    """
    queue: SimpleQueue[Message] = SimpleQueue()
    for number in range(_EMBEDDED_THREADS):
        threading.Thread(target=_work_through, args=(queue,), name=f"run-{number}", daemon=True).start()
    return queue


def _work_through(queue: SimpleQueue[Message]) -> None:
    while True:
        try:
            message = queue.get_nowait()
        except Empty:
            # An idle server keeps no study, and a factorisation left on a daemon thread spoils its exit.
            recent.study.cache_clear()
            message = queue.get()
        try:
            execute_run.apply(message, {"share": True}, throw=True)
        except Exception:
            logger.exception("Run %s was interrupted. It will be resumed.", message.run_id)
        finally:
            connection.close()

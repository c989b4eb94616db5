"""Redis as the place where servers and workers on different machines meet."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, cast

import redis
from kombu.exceptions import OperationalError
from redis.backoff import NoBackoff
from redis.retry import Retry

from core.errors import SondageError
from core.jobs.records import ACTIVE_LIFETIME_S

TIMEOUTS = {"socket_connect_timeout": 3, "socket_timeout": 20}
_PREFIX = "sondage:"


@contextmanager
def reaching_redis() -> Iterator[None]:
    """The message leaves out the library's own, which names the server's address."""
    try:
        yield
    except redis.OutOfMemoryError as error:
        raise SondageError("The job queue (Redis) is out of memory.") from error
    except (redis.RedisError, OperationalError) as error:
        raise SondageError("The job queue (Redis) does not answer. Run it again once that is back.") from error


class RedisBoard:
    """Everything expires, since Redis only carries jobs; results are kept in the server's disk cache."""

    def __init__(self, url: str) -> None:
        try:
            # One more try renews a connection that a restart of Redis has cut.
            self._redis: Any = redis.Redis.from_url(url, retry=Retry(NoBackoff(), 1), **TIMEOUTS)
        except ValueError:
            raise SondageError("REDIS_URL must be of the form redis://HOST:PORT/NUMBER.") from None

    def get(self, key: str) -> bytes | None:
        with reaching_redis():
            return cast(bytes | None, self._redis.get(_PREFIX + key))

    def set(self, key: str, value: bytes, lifetime_s: float | None = None) -> None:
        with reaching_redis():
            self._redis.set(_PREFIX + key, value, px=round(1000 * (lifetime_s or ACTIVE_LIFETIME_S)))

    def claim(self, key: str, value: bytes) -> bool:
        """Set it only if nobody has."""
        with reaching_redis():
            return bool(self._redis.set(_PREFIX + key, value, ex=ACTIVE_LIFETIME_S, nx=True))

    def take(self, key: str) -> bytes | None:
        """Get and delete at once, so that only one taker has it."""
        with reaching_redis():
            return cast(bytes | None, self._redis.pipeline().get(_PREFIX + key).delete(_PREFIX + key).execute()[0])

    def delete(self, key: str) -> None:
        with reaching_redis():
            self._redis.delete(_PREFIX + key)

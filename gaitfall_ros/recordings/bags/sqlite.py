"""Reads the SQLite container of ROS 2."""

import itertools
import shutil
import sqlite3
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path

from gaitfall_ros.core.errors import GaitfallError
from gaitfall_ros.recordings.bags.storage import BATCH_MESSAGES, Messages, Storage, Topic

MAGIC = b"SQLite format 3\0"


class SqliteStorage(Storage):
    def topics(self) -> list[Topic]:
        try:
            with self._database() as database:
                listed = database.execute("SELECT id, name, type FROM topics").fetchall()
                return [
                    Topic(str(name), kind, kind.endswith("/Imu") and _is_empty(database, number))
                    for number, name, raw_kind in listed
                    for kind in [str(raw_kind).replace("/msg/", "/")]
                ]
        except sqlite3.Error as error:
            raise GaitfallError(f"{self.path.name} is damaged or is not a bag: {error}") from error

    def batches(self, topic: str) -> Iterator[Messages]:
        rows: list[tuple[int, bytes]] = []
        read_bytes = 0
        with self._database() as database:
            try:
                cursor = database.execute(
                    "SELECT timestamp, data FROM messages NOT INDEXED WHERE typeof(data) = 'blob' "
                    "AND typeof(timestamp) = 'integer' "
                    "AND topic_id IN (SELECT id FROM topics WHERE name = ?) ORDER BY id",
                    (topic,),
                )
                while True:
                    # Unlike `fetchmany`, this keeps the rows that came before a damaged page.
                    rows.extend(itertools.islice(cursor, BATCH_MESSAGES))
                    if len(rows) < BATCH_MESSAGES:
                        break
                    batch, rows = _joined(rows), []
                    read_bytes += len(batch.buffer)
                    self.fraction_read = read_bytes / self.size
                    yield batch
            except sqlite3.Error:
                self.is_partial = True
        yield _joined(rows)

    @contextmanager
    def _database(self) -> Iterator[sqlite3.Connection]:
        with ExitStack() as stack:
            address = f"{self.path.resolve().as_uri()}?immutable=1"
            log = Path(f"{self.path}-wal")
            if log.exists() and log.stat().st_size:
                # The recorder died with messages in its log. Recovery writes, so it gets a copy.
                folder = stack.enter_context(tempfile.TemporaryDirectory())
                shutil.copyfile(log, Path(folder, "bag-wal"))
                address = shutil.copyfile(self.path, Path(folder, "bag")).as_uri()
                self.is_partial = True
            database = stack.enter_context(closing(sqlite3.connect(address, uri=True)))
            # Without this, SQLite refuses a file that is shorter than its header says.
            database.execute("PRAGMA writable_schema = ON")
            database.text_factory = lambda text: text.decode(errors="replace")
            yield database


def _is_empty(database: sqlite3.Connection, topic_id: int) -> bool:
    try:
        query = "SELECT 1 FROM messages WHERE topic_id = ? LIMIT 1"
        return database.execute(query, (topic_id,)).fetchone() is None
    except sqlite3.Error:
        return False  # Reading it will show the damage.


def _joined(rows: list[tuple[int, bytes]]) -> Messages:
    return Messages.joined([data for _, data in rows], [received for received, _ in rows])

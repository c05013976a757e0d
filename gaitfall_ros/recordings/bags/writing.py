"""Writes bags, with their message definitions, through `rosbags`."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from rosbags import rosbag1, rosbag2
from rosbags.typesys import Stores, get_typestore

from gaitfall_ros.recordings.output import safe_output

_IMU = "sensor_msgs/msg/Imu"


@contextmanager
def bag_writer(
    path: str | Path, inputs: Iterable[str | Path] = (), compress: bool = False
) -> Iterator[Any]:
    """An open `rosbags` writer for a lone .mcap, .db3 or ROS 1 .bag, or else a folder of MCAP."""
    suffix = Path(path).suffix.lower()
    storage = rosbag2.StoragePlugin.SQLITE3 if suffix == ".db3" else rosbag2.StoragePlugin.MCAP
    with safe_output(path, inputs) as draft:
        if suffix == ".bag":
            with rosbag1.Writer(draft) as writer:
                yield writer
            return
        is_lone_file = suffix in (".mcap", ".db3")
        folder = draft.with_name("bag") if is_lone_file else draft
        # Humble cannot read the metadata of version 9.
        bag = rosbag2.Writer(folder, version=8, storage_plugin=storage)
        if compress and suffix != ".db3":
            bag.set_compression(rosbag2.CompressionMode.STORAGE, rosbag2.CompressionFormat.ZSTD)
        with bag:
            yield bag
        if is_lone_file:
            (folder / f"bag{suffix}").rename(draft)


def write_imu_bag(path: str | Path, rows: NDArray[np.float64], topic: str) -> None:
    is_ros1 = Path(path).suffix.lower() == ".bag"
    store = get_typestore(Stores.ROS1_NOETIC if is_ros1 else Stores.ROS2_HUMBLE)
    serialize = store.serialize_ros1 if is_ros1 else store.serialize_cdr
    types: dict[str, Any] = store.types
    vector = types["geometry_msgs/msg/Vector3"]
    identity = types["geometry_msgs/msg/Quaternion"](0.0, 0.0, 0.0, 1.0)
    unknown, absent = np.zeros(9), np.array([-1.0, *[0.0] * 8])
    with bag_writer(path) as writer:
        connection = writer.add_connection(topic, _IMU, typestore=store)
        for count, (time_s, *reading) in enumerate(rows.tolist()):
            time_ns = round(time_s * 1e9)
            stamp = types["builtin_interfaces/msg/Time"](*divmod(time_ns, 10**9))
            header = types["std_msgs/msg/Header"](*[count] * is_ros1, stamp, "imu_link")
            gyro, accel = vector(*reading[3:]), vector(*reading[:3])
            message = types[_IMU](header, identity, absent, gyro, unknown, accel, unknown)
            writer.write(connection, time_ns, serialize(message, _IMU))

"""Bags, whole and damaged, against what `rosbags` wrote or reads."""

import contextlib
import shutil
import sqlite3
import struct
import zlib

import numpy as np
import pytest
from rosbags import rosbag1, rosbag2
from rosbags.highlevel import AnyReader
from rosbags.typesys import Stores, get_typestore

from gaitfall_ros.core.errors import GaitfallError
from gaitfall_ros.recordings.bags.decoding import decode_imu
from gaitfall_ros.recordings.bags.storage import Messages
from gaitfall_ros.recordings.recording import ReadOptions, open_recording
from gaitfall_ros.recordings.writing import write_imu

STORE = get_typestore(Stores.ROS2_HUMBLE)
IMU = "sensor_msgs/msg/Imu"
FIELD = "sensor_msgs/msg/MagneticField"
MCAP, SQLITE = rosbag2.StoragePlugin.MCAP, rosbag2.StoragePlugin.SQLITE3
Mode = rosbag2.CompressionMode


def header(time_s, frame="imu"):
    stamp = STORE.types["builtin_interfaces/msg/Time"](*divmod(round(time_s * 1e9), 10**9))
    return STORE.types["std_msgs/msg/Header"](stamp, frame)


def vector(values):
    return STORE.types["geometry_msgs/msg/Vector3"](*values)


def imu(row, frame="imu", gyro_covariance=0.0, little_endian=True):
    identity = STORE.types["geometry_msgs/msg/Quaternion"](0.0, 0.0, 0.0, 1.0)
    gyro = vector(row[4:]), np.full(9, gyro_covariance)
    accel = vector(row[1:4]), np.zeros(9)
    message = STORE.types[IMU](header(row[0], frame), identity, np.full(9, -1.0), *gyro, *accel)
    return bytes(STORE.serialize_cdr(message, IMU, little_endian=little_endian))


def on(topic, rows):
    return [(row[0], topic, IMU, imu(row)) for row in rows]


def write_bag(folder, messages, storage=MCAP, compression=Mode.NONE, silent=()):
    """`messages` holds a time of arrival, a topic, a type and bytes for each."""
    bag = rosbag2.Writer(folder, version=9, storage_plugin=storage)
    bag.set_compression(compression, rosbag2.CompressionFormat.ZSTD)
    with bag:
        kinds = dict.fromkeys(silent, IMU) | {topic: kind for _, topic, kind, _ in messages}
        topics = {t: bag.add_connection(t, kind, typestore=STORE) for t, kind in kinds.items()}
        for time_s, topic, _, data in sorted(messages, key=lambda message: message[0]):
            bag.write(topics[topic], round(time_s * 1e9), data)
    return folder


def write_ros1(path, rows, compression=None):
    bag = rosbag1.Writer(path)
    bag.chunk_threshold = 10_000
    if compression:
        bag.set_compression(rosbag1.Writer.CompressionFormat[compression])
    with bag:
        topic = bag.add_connection("/imu", IMU, typestore=get_typestore(Stores.ROS1_NOETIC))
        for row in rows:
            bag.write(topic, round(row[0] * 1e9), STORE.cdr_to_ros1(imu(row), IMU))
    return path


def read(path, **options):
    recording = open_recording(path, ReadOptions(**options))
    return recording.read(), recording.warnings


def assert_whole(path, rows, **options):
    samples, warnings = read(path, **options)
    np.testing.assert_allclose(samples, rows, rtol=0, atol=1e-12)
    assert warnings == []


def assert_partial(path, rows, at_least):
    samples, [warning] = read(path)
    assert len(samples) >= at_least
    np.testing.assert_allclose(samples, rows[: len(samples)], rtol=0, atol=1e-12)
    assert "partial" in warning


def cut(path, share):
    content = path.read_bytes()
    path.write_bytes(content[: round(share * len(content))])


@pytest.fixture(scope="module")
def long_rows():
    """Enough for several chunks of each container."""
    rows = np.random.default_rng(1).normal(size=(9000, 7))
    rows[:, 0] = np.arange(len(rows)) / 200
    return rows


@pytest.mark.parametrize(
    "name",
    [
        "turtlebot3_mcap",
        "plotjuggler_db3",
        "phidgets_imu_upside_down.bag",
        "robot_localization_test1.bag",
    ],
)
def test_bulk_decoding_of_real_bags_equals_rosbags(data, name):
    expected = []
    with AnyReader([data / "bags" / name], default_typestore=STORE) as bag:
        connections = [each for each in bag.connections if each.msgtype == IMU]
        for connection, _, raw in bag.messages(connections):
            message = bag.deserialize(raw, connection.msgtype)
            stamp, a, w = (
                message.header.stamp,
                message.linear_acceleration,
                message.angular_velocity,
            )
            expected.append([stamp.sec + stamp.nanosec / 1e9, a.x, a.y, a.z, w.x, w.y, w.z])
    samples, warnings = read(data / "bags" / name)
    np.testing.assert_array_equal(samples, expected)
    assert warnings == []


@pytest.mark.parametrize("name", ["walk.csv", "walk.mcap", "walk.db3", "walk.bag", "walk"])
def test_what_is_written_is_read_back(tmp_path, rows, name):
    write_imu(tmp_path / name, rows)
    assert_whole(tmp_path / name, rows)


def test_any_frame_name_and_byte_order_is_decoded(rows):
    payloads = [imu(row, "f" * (n % 17), little_endian=n % 3 > 0) for n, row in enumerate(rows)]
    decoded = decode_imu(Messages.joined(payloads, [0] * len(rows)), is_ros1=False)
    np.testing.assert_allclose(decoded, rows, rtol=0, atol=1e-12)


def test_an_absent_reading_and_a_short_message_become_nan(rows):
    payloads = [imu(rows[0], gyro_covariance=-1.0), imu(rows[1])[:-8], b""]
    decoded = decode_imu(Messages.joined(payloads, [0] * 3), is_ros1=False)
    np.testing.assert_array_equal(decoded[0], [*rows[0, :4], np.nan, np.nan, np.nan])
    assert np.isnan(decoded[1:]).all()


@pytest.mark.parametrize(
    ("storage", "mode"),
    [(MCAP, Mode.STORAGE), *[(s, m) for s in (MCAP, SQLITE) for m in (Mode.FILE, Mode.MESSAGE)]],
)
@pytest.mark.parametrize("has_metadata", [True, False])
def test_a_compressed_bag_needs_no_metadata(tmp_path, rows, storage, mode, has_metadata):
    bag = write_bag(tmp_path / "bag", on("/imu", rows), storage, mode)
    if not has_metadata:
        (bag / "metadata.yaml").unlink()
    assert_whole(bag, rows)


@pytest.mark.parametrize("compression", [None, "LZ4", "BZ2"])
def test_a_ros1_bag_gives_all_and_once_cut_its_start(tmp_path, rows, compression):
    bag = write_ros1(tmp_path / "walk.bag", rows, compression)
    assert_whole(bag, rows)
    cut(bag, 0.6)
    assert_partial(bag, rows, at_least=80)


@pytest.mark.parametrize(
    ("storage", "mode", "at_least"),
    [
        (MCAP, Mode.NONE, 5000),
        (MCAP, Mode.STORAGE, 4000),
        (MCAP, Mode.FILE, 4000),
        (SQLITE, Mode.NONE, 5000),
    ],
)
def test_a_bag_cut_by_a_power_loss_gives_its_start(tmp_path, long_rows, storage, mode, at_least):
    bag = write_bag(tmp_path / "bag", on("/imu", long_rows), storage, mode)
    assert_whole(bag, long_rows)
    (bag / "metadata.yaml").unlink()
    cut(next(bag.iterdir()), 0.6)
    assert_partial(bag, long_rows, at_least)


def test_messages_left_in_sqlite_s_log_are_read_and_the_files_untouched(tmp_path, rows):
    bag = write_bag(tmp_path / "bag", on("/imu", rows[:100]), SQLITE)
    with contextlib.closing(sqlite3.connect(bag / "bag.db3")) as recorder:
        recorder.execute("PRAGMA journal_mode = WAL")
        insert = "INSERT INTO messages (topic_id, timestamp, data) VALUES (1, 0, ?)"
        recorder.executemany(insert, [(imu(row),) for row in rows[100:]])
        recorder.commit()
        left = shutil.copytree(bag, tmp_path / "left")
    before = {path: path.read_bytes() for path in left.iterdir()}
    assert_partial(left, rows, at_least=300)
    assert {path: path.read_bytes() for path in left.iterdir()} == before


def record(opcode, body):
    return struct.pack("<BQ", opcode, len(body)) + body


def bare_mcap(rows, in_chunks_of=None):
    """With no index and no summary, as the fastest preset writes."""

    def text(value):
        return struct.pack("<I", len(value)) + value.encode()

    magic = b"\x89MCAP0\r\n"
    head = record(3, b"\1\0" + text(IMU) + text("ros2msg") + text(""))
    head += record(4, b"\1\0\1\0" + text("/imu") + text("cdr") + bytes(4))
    messages = [record(5, b"\1\0" + bytes(20) + imu(row)) for row in rows]
    if in_chunks_of:
        chunks = [b"".join(messages[n : n + in_chunks_of]) for n in range(0, 300, in_chunks_of)]
        sizes = [struct.pack("<16xQI4xQ", len(c), zlib.crc32(c), len(c)) for c in chunks]
        messages = [record(6, size + chunk) for size, chunk in zip(sizes, chunks, strict=True)]
    return magic + head + b"".join(messages) + record(15, bytes(4)) + record(2, bytes(20)) + magic


@pytest.mark.parametrize("in_chunks_of", [None, 100])
def test_an_mcap_needs_no_index(tmp_path, rows, in_chunks_of):
    (tmp_path / "walk.mcap").write_bytes(bare_mcap(rows, in_chunks_of))
    assert_whole(tmp_path / "walk.mcap", rows)


def test_a_chunk_that_fails_its_checksum_is_left_out(tmp_path, rows):
    content = bare_mcap(rows, in_chunks_of=100).replace(imu(rows[150]), imu(rows[0]))
    (tmp_path / "walk.mcap").write_bytes(content)
    samples, [warning] = read(tmp_path / "walk.mcap")
    np.testing.assert_allclose(samples, np.delete(rows, np.s_[100:200], axis=0), atol=1e-12)
    assert "damaged" in warning


@pytest.mark.parametrize("suffix", [".mcap", ".db3", ".bag"])
def test_no_damage_ends_in_anything_but_samples_or_a_reason(tmp_path, rows, suffix):
    path = tmp_path / f"walk{suffix}"
    write_imu(path, rows[:12])
    whole = np.frombuffer(path.read_bytes(), np.uint8)
    random = np.random.default_rng(0)
    outcomes = set()
    for trial in range(100):
        damaged = whole[: random.integers(len(whole)) + 1 if trial % 2 else None].copy()
        damaged[random.integers(len(damaged), size=30)] = random.choice([0, 1, 127, 255], 30)
        path.write_bytes(damaged.tobytes())
        try:
            outcomes.add(read(path)[0].shape[1])
        except GaitfallError:
            outcomes.add("refused")
    assert outcomes == {7, "refused"}


def test_a_split_bag_is_read_in_order_and_a_lost_part_is_told(tmp_path, rows):
    for number, part in enumerate(np.split(rows, 12)):
        write_imu(tmp_path / f"walk_{number}.mcap", part)
    assert_whole(tmp_path, rows)
    (tmp_path / "walk_11.mcap").write_bytes(b"")
    assert_partial(tmp_path, rows, at_least=275)
    (tmp_path / "walk_5.mcap").unlink()
    assert "missing, from number 5" in read(tmp_path)[1][0]


def test_metadata_gives_the_parts_and_their_order(tmp_path, rows):
    for name, part in {"morning": rows[:150], "evening": rows[150:], "stray": rows[:9]}.items():
        write_imu(tmp_path / f"{name}.mcap", part)
    listing = "rosbag2_bagfile_information: {relative_file_paths: [morning.mcap, evening.mcap]}"
    (tmp_path / "metadata.yaml").write_text(listing)
    assert_whole(tmp_path, rows)


def test_unrelated_bags_in_a_folder_are_not_joined(tmp_path, rows):
    write_imu(tmp_path / "monday.mcap", rows[:9])
    write_imu(tmp_path / "tuesday.mcap", rows[:9])
    with pytest.raises(GaitfallError, match="several recordings"):
        read(tmp_path)


@pytest.mark.parametrize("storage", [MCAP, SQLITE])
def test_several_imu_topics_need_a_choice_and_a_silent_one_does_not(tmp_path, rows, storage):
    two = write_bag(tmp_path / "two", on("/back", rows) + on("/knee", rows[::2]), storage)
    with pytest.raises(GaitfallError, match="--topic /back or /knee"):
        read(two)
    with pytest.raises(GaitfallError, match="no topic /hip; its IMU topics are /back, /knee"):
        read(two, topic="/hip")
    assert_whole(two, rows[::2], topic="knee")
    assert_whole(write_bag(tmp_path / "one", on("/back", rows), storage, silent=["/knee"]), rows)


def fields(rows):
    messages = [STORE.types[FIELD](header(r[0]), vector(r[1:4]), np.zeros(9)) for r in rows]
    payloads = [STORE.serialize_cdr(message, FIELD) for message in messages]
    return [(row[0], "/imu/mag", FIELD, data) for row, data in zip(rows, payloads, strict=True)]


def test_a_bag_with_no_imu_says_what_it_has(tmp_path, rows):
    with pytest.raises(GaitfallError, match="no sensor_msgs/Imu messages, only /imu/mag"):
        read(write_bag(tmp_path / "bag", fields(rows)))


def test_a_slower_magnetometer_is_held_until_it_goes_stale(tmp_path, rows):
    bag = write_bag(tmp_path / "bag", on("/imu/data", rows) + fields(rows[:200:4]))
    field = open_recording(bag, optional=("mag",)).read()[:, 7:]
    np.testing.assert_array_equal(field[:200], np.repeat(rows[:200:4, 1:4], 4, axis=0))
    assert np.isnan(field[230:]).all()


def test_zero_stamps_give_way_to_times_of_arrival_or_a_rate(tmp_path, rows):
    unstamped = [(2 * row[0], "/imu", IMU, imu([0.0, *row[1:]])) for row in rows]
    bag = write_bag(tmp_path / "bag", unstamped)
    samples, [warning] = read(bag)
    np.testing.assert_allclose(samples[:, 0], 2 * rows[:, 0])
    assert "times of arrival" in warning
    np.testing.assert_allclose(read(bag, rate_hz=100)[0], rows)


@pytest.mark.parametrize("suffix", [".mcap", ".bag"])
def test_damage_within_a_chunk_that_has_no_checksum_is_told(tmp_path, rows, suffix):
    path = tmp_path / f"walk{suffix}"
    write_imu(path, rows)
    content = bytearray(path.read_bytes())
    middle = len(content) // 2
    content[middle : middle + 2000] = b"\xff" * 2000
    path.write_bytes(content)
    samples, [warning] = read(path)
    assert "partial" in warning
    np.testing.assert_allclose(samples[:100], rows[:100], atol=1e-9)

"""The baseline: the least that an ordinary rclpy node can do with an IMU sample."""

import sys

import rclpy
from rclpy.qos import QoSProfile, ReliabilityPolicy
from sensor_msgs.msg import Imu


def main(namespace: str, name: str, source: str, target: str) -> None:
    rclpy.init(args=[])
    node = rclpy.create_node(name, namespace=namespace)
    publisher = node.create_publisher(Imu, target, 200)
    best_effort = QoSProfile(depth=200, reliability=ReliabilityPolicy.BEST_EFFORT)
    node.create_subscription(Imu, source, publisher.publish, best_effort)
    rclpy.spin(node)


if __name__ == "__main__":
    main(*sys.argv[1:])

"""The live nodes against bare rclpy relays. Run with `scripts/benchmark live`."""

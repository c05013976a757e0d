"""Private: thin rclpy nodes around the core stages."""

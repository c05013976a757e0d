"""Our ROS messages as the bytes that DDS and bags carry, without ROS."""

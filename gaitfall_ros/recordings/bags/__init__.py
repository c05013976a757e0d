"""ROS bags.

`rosbags` writes them. They are read here, because it refuses a file that was cut short and makes
objects for each message. The tests hold the two to the same values.
"""

# Where the feet are, one for each IMU sample.
# The heading frame is level, with x where the wearer faces, y left and z up.
uint8 FORMAT_VERSION=1

std_msgs/Header header           # The IMU sample's stamp; frame "heading".
geometry_msgs/Point stance_foot  # m from the centre of mass, heading frame.
geometry_msgs/Point next_foot    # m, likewise: where the other foot would land now.
ComState com                     # The state that this one was made from.

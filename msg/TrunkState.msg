# The trunk's attitude, one for each IMU sample. Body axes are x forward, y left, z up.
uint8 FORMAT_VERSION=1

std_msgs/Header header                      # The IMU sample's stamp; frame "trunk", the body axes.
geometry_msgs/Quaternion orientation        # Body to world. World z is up; its yaw is arbitrary.
geometry_msgs/Vector3 angular_velocity      # rad/s, body axes.
geometry_msgs/Vector3 angular_acceleration  # rad/s^2, body axes.
geometry_msgs/Vector3 specific_force        # m/s^2, body axes; +9.81 on z when upright at rest.
float64 time_s                              # s, the stamp as the estimators read it.
float64 clock_s                             # s since the stream last restarted, without jitter.
float64 sent_s                              # s, system clock, when the driver sent it; 0 offline.
uint8 health                                # One of FallState's HEALTH_ codes.
string reason                               # The cause and the cure; a warning if health is OK.

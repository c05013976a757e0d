# The motion of the centre of mass (CoM), one for each IMU sample.
# The heading frame is level, with x where the wearer faces, y left and z up.
uint8 FORMAT_VERSION=1

std_msgs/Header header                   # The IMU sample's stamp; frame "heading".
geometry_msgs/Vector3 velocity           # m/s, heading frame.
geometry_msgs/Vector3 velocity_variance  # m^2/s^2, heading frame.
float64 walking_speed_m_s                # m/s, along the ground; 0 at rest.
int8 stance_side                         # GaitEvent's LEFT or RIGHT; NO_SIDE when not walking.
bool has_event                           # Whether this sample announces the gait event below.
uint8 event_kind                         # GaitEvent's HEEL_STRIKE or TOE_OFF.
int8 event_side                          # GaitEvent's LEFT, RIGHT or NO_SIDE.
float64 event_time_s                     # s, on the IMU's clock, when the event happened.
float64 event_length_m                   # m, the step's length; NaN if unknown.
float64 event_speed_m_s                  # m/s, the step's speed; NaN if unknown.
TrunkState trunk                         # The state that this one was made from.

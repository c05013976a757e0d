# A heel strike or a toe off. On `heel_strike`, only the stamp and the side are needed.
uint8 FORMAT_VERSION=1

uint8 HEEL_STRIKE=0
uint8 TOE_OFF=1

int8 LEFT=1
int8 RIGHT=-1
int8 NO_SIDE=0

std_msgs/Header header  # When it happened, on the IMU's clock; frame "heading".
uint8 kind              # HEEL_STRIKE or TOE_OFF.
int8 side               # LEFT, RIGHT or NO_SIDE.
float64 length_m        # m, the step's length along the ground; NaN if unknown.
float64 speed_m_s       # m/s, the step's length over its time; NaN if unknown.

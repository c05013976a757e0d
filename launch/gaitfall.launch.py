"""The fall detector, for a robot whose IMU driver is already running."""

from ament_index_python.packages import get_package_share_path
from launch import LaunchDescription
from launch.actions import DeclareLaunchArgument, OpaqueFunction
from launch_ros.actions import Node
from launch_ros.parameter_descriptions import ParameterValue

from gaitfall_ros.recordings.parameter_files import load_parameters

SEPARATE_NODES = ("orientation", "com_velocity", "foot_placement", "fall_detector")


def switch(name, description):
    return DeclareLaunchArgument(
        name, default_value="false", description=description, choices=["true", "false"]
    )


def start_nodes(context):
    argument = context.launch_configurations
    # Read here, a bad file stops the launch with one message instead of respawning five nodes,
    # and every node gets the very values that `gaitfall detect` would read from it.
    values = load_parameters(argument["params_file"].split(",")).values()
    parameters = {name: ros_value(value) for name, value in values.items()}
    parameters["use_sim_time"] = argument["use_sim_time"] == "true"

    executables = ["pipeline"] if argument["one_process"] == "true" else list(SEPARATE_NODES)
    if argument["controller"] == "true":
        executables.append("exoskeleton_controller")
    nodes = [
        Node(
            package="gaitfall_ros",
            executable=executable,
            namespace=argument["namespace"],
            parameters=[parameters],
            remappings=[
                ("imu/data_raw", argument["imu_topic"]),
                ("assist/command", argument["command_topic"]),
            ],
            output="screen",
            respawn=True,
            respawn_delay=0.1,
        )
        for executable in executables
    ]
    if argument["rviz"] == "true":
        view = get_package_share_path("gaitfall_ros") / "config" / "gaitfall.rviz"
        nodes.append(
            Node(
                package="rviz2",
                executable="rviz2",
                namespace=argument["namespace"],
                arguments=["--display-config", str(view)],
            )
        )
    return nodes


def ros_value(value):
    """Text stays text: launch would otherwise read it as YAML."""
    return ParameterValue(value, value_type=str) if isinstance(value, str) else value


def generate_launch_description():
    return LaunchDescription(
        [
            DeclareLaunchArgument(
                "params_file",
                default_value="default",
                description="Parameter files or presets, separated by commas; later ones win.",
            ),
            DeclareLaunchArgument(
                "imu_topic", default_value="imu/data_raw", description="The driver's topic."
            ),
            DeclareLaunchArgument(
                "namespace", default_value="", description="Separates one wearer from another."
            ),
            switch("use_sim_time", "Judge lateness against /clock."),
            switch("one_process", "Run the `pipeline` node in place of the four separate ones."),
            switch("controller", "Start `exoskeleton_controller`, disabled."),
            DeclareLaunchArgument(
                "command_topic",
                default_value="assist/command",
                description="Where the controller sends its torques.",
            ),
            switch("rviz", "Show `markers` in RViz."),
            OpaqueFunction(function=start_nodes),
        ]
    )

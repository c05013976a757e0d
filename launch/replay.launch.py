"""Plays a recording through the live nodes, and ends with it.

It also takes every argument of gaitfall.launch.py.
"""

from pathlib import Path

from launch import LaunchDescription
from launch.actions import (
    DeclareLaunchArgument,
    IncludeLaunchDescription,
    OpaqueFunction,
    Shutdown,
)
from launch.launch_description_sources import PythonLaunchDescriptionSource
from launch_ros.actions import Node
from launch_ros.parameter_descriptions import ParameterValue

from gaitfall_ros.recordings.parameter_files import load_parameters


def start_player(context):
    argument = context.launch_configurations
    settings = load_parameters(argument["params_file"].split(","))
    player = Node(
        package="gaitfall_ros",
        executable="imu_replay",
        namespace=argument["namespace"],
        parameters=[
            {
                "replay.file": ParameterValue(argument["file"], value_type=str),
                "replay.topic": ParameterValue(argument["topic"], value_type=str),
                "replay.speed": float(argument["speed"]),
                "replay.loop": argument["loop"] == "true",
                "imu.rate_hz": settings.imu.rate_hz,
                "wearer.height_m": settings.wearer.height_m,
            }
        ],
        remappings=[("imu/data_raw", argument["imu_topic"])],
        output="screen",
        on_exit=Shutdown(reason="the replay has ended"),
    )
    return [player]


def generate_launch_description():
    detector = Path(__file__).with_name("gaitfall.launch.py")
    return LaunchDescription(
        [
            DeclareLaunchArgument(
                "file", default_value="", description="A bag or CSV file; empty simulates a trip."
            ),
            DeclareLaunchArgument(
                "topic", default_value="", description="The IMU topic, where a bag has several."
            ),
            DeclareLaunchArgument(
                "speed", default_value="1.0", description="How many times faster than real time."
            ),
            DeclareLaunchArgument(
                "loop",
                default_value="false",
                description="Start again at the end.",
                choices=["true", "false"],
            ),
            IncludeLaunchDescription(PythonLaunchDescriptionSource(str(detector))),
            OpaqueFunction(function=start_player),
        ]
    )

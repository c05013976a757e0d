"""Reads and writes ROS parameter files. Imports nothing heavy, so that nodes can use it."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any

import yaml

from gaitfall_ros.core.errors import GaitfallError
from gaitfall_ros.core.parameters import Parameters
from gaitfall_ros.recordings.output import write_text
from gaitfall_ros.recordings.text import read_text
from gaitfall_ros.share import PRESETS

FORMAT_VERSION = 1
_SECTION = "ros__parameters"
_NODES = (
    "orientation",
    "com_velocity",
    "foot_placement",
    "fall_detector",
    "pipeline",
    "exoskeleton_controller",
    "joint_angle",
)
# ROS declares these on every node.
ROS_OWN = ("use_sim_time", "qos_overrides", "start_type_description_service")
_MAX_DEPTH = 8


def presets() -> dict[str, Path]:
    return {path.stem: path for path in sorted(PRESETS.glob("*.yaml"))}


def load_parameters(sources: Iterable[str | Path | Mapping[str, object]]) -> Parameters:
    """The defaults, changed by each file, preset or mapping in turn."""
    parameters = Parameters()
    for source in sources:
        if isinstance(source, Mapping):
            parameters = parameters.updated(_plain(_flattened(dict(source), "", "params")))
            continue
        values = read_parameter_file(source)
        try:
            parameters = parameters.updated(values)
        except GaitfallError as error:
            raise GaitfallError(f"{source}: {error}") from None
    return parameters


def read_parameter_file(source: str | Path) -> dict[str, object]:
    """The values by dotted name, unchecked. A node's own section wins over a wildcard's."""
    document = _parse(_locate(source))
    sections = list(_sections(document, "", source)) or [("/**", document)]
    known = Parameters().declarations()
    for key, branch in document.items() if sections[0][1] is not document else ():
        is_ours = any(f"{name}.".startswith(f"{key}.") for name in known)
        if is_ours and not _has_section(branch, source):
            raise GaitfallError(f"{source}: {key} is outside {_SECTION}; indent it further")
    shared: dict[str, tuple[str, object]] = {}
    own: dict[str, tuple[str, object]] = {}
    for node, section in sections:
        pairs = list(_flattened(section, "", source))
        values = dict(pairs)
        if len(values) < len(pairs):
            [(name, _)] = Counter(name for name, _ in pairs).most_common(1)
            raise GaitfallError(f"{source}: {name} is set twice")
        is_wildcard = node.endswith("*")
        # A robot's file also configures its other nodes, and ours may have been renamed.
        if not (is_wildcard or node.rpartition("/")[2] in _NODES or known.keys() & values):
            continue
        check_version(values.pop("format_version", FORMAT_VERSION), source)
        for name, value in values.items():
            other, earlier = (shared if is_wildcard else own).setdefault(name, (node, value))
            if other != node and earlier != value:
                raise GaitfallError(
                    f"{source}: {name} is {earlier!r} for {other} but {value!r} for {node}; "
                    "a replay needs one value, so give each wearer a file of their own"
                )
    if not shared and not own and len(sections) == 1 and not sections[0][0].endswith("*"):
        nodes = ", ".join(_NODES)
        raise GaitfallError(f"{source} sets nothing for /** or for the nodes {nodes}")
    return {name: value for name, (_, value) in (shared | own).items()}


def write_parameter_file(
    path: str | Path,
    values: Mapping[str, object],
    comment: str = "",
    inputs: Iterable[str | Path] = (),
) -> None:
    """Write checked `values`, by dotted name, for every node. `comment` heads the file."""
    checked = Parameters().updated(_plain(values.items())).values()
    section: dict[str, Any] = {"format_version": FORMAT_VERSION}
    for name in values:
        group, _, short_name = name.partition(".")
        section.setdefault(group, {})[short_name] = checked[name]
    printable = ("".join(filter(str.isprintable, line)) for line in comment.splitlines())
    head = "".join(f"# {line}".rstrip() + "\n" for line in printable)
    body = yaml.dump({"/**": {_SECTION: section}}, Dumper=_Dumper, sort_keys=False, width=98)
    write_text(path, head + body, inputs)


class _Dumper(yaml.SafeDumper):
    def ignore_aliases(self, data: object) -> bool:
        return True  # ROS refuses aliases.


_Dumper.add_representer(
    tuple, lambda dumper, items: dumper.represent_sequence("tag:yaml.org,2002:seq", items, True)
)


class _Loader(yaml.SafeLoader):
    def construct_mapping(self, node: yaml.MappingNode, deep: bool = False) -> dict[Any, Any]:
        seen = set()
        for key, _ in node.value:
            if str(key.value) in seen:
                raise yaml.MarkedYAMLError(None, None, f"{key.value} is set twice", key.start_mark)
            seen.add(str(key.value))
        return super().construct_mapping(node, deep)


# ROS reads 1e-3 as a number, where YAML 1.1 wants 1.0e-3.
_Loader.add_implicit_resolver(
    "tag:yaml.org,2002:float",
    re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?$"),
    "-+.0123456789",
)


def _plain(items: Iterable[tuple[str, Any]]) -> dict[str, object]:
    """NumPy's arrays and scalars as Python's."""
    return {name: value.tolist() if hasattr(value, "tolist") else value for name, value in items}


def _locate(source: str | Path) -> Path:
    path = Path(source)
    if path.exists() and not path.is_dir():
        return path
    shipped = presets()
    if str(source) not in shipped:
        names = ", ".join(shipped)
        raise GaitfallError(f"there is no parameter file {source}; the presets are {names}")
    return shipped[str(source)]


def _parse(path: Path) -> dict[Any, Any]:
    try:
        document = yaml.load(read_text(path).replace("\u00a0", " "), _Loader)
    except (yaml.YAMLError, ValueError, RecursionError) as error:
        mark, problem = getattr(error, "problem_mark", None), getattr(error, "problem", error)
        place = f"{path}, line {mark.line + 1}" if mark else path
        cure = "; indent with spaces" if "\\t" in str(problem) else ""
        raise GaitfallError(f"{place} is not valid YAML: {problem}{cure}") from None
    if not isinstance(document, dict):
        raise GaitfallError(f"{path} holds no parameters; they go under `/**:` and `{_SECTION}:`")
    return document


def _sections(tree: dict[Any, Any], node: str, source: str | Path) -> Iterator[tuple[str, Any]]:
    """Each node's full name and section. Namespaces may be nested keys."""
    for key, branch in tree.items():
        if key == _SECTION:
            if len(tree) > 1 and not all(_has_section(tree[k], source) for k in tree if k != key):
                stray = next(k for k in tree if k != key)
                raise GaitfallError(f"{source}: {stray} is outside {_SECTION}; indent it further")
            yield node or "/**", branch or {}
        elif re.fullmatch(r"ros_*param\w*", str(key)):
            raise GaitfallError(f"{source}: {key} should be {_SECTION}, with two underscores")
        elif isinstance(branch, dict) and node.count("/") < _MAX_DEPTH:
            yield from _sections(branch, f"{node}/{str(key).strip('/')}", source)


def _has_section(tree: object, source: str | Path) -> bool:
    return isinstance(tree, dict) and any(_sections(tree, "", source))


def _flattened(tree: object, prefix: str, source: str | Path) -> Iterator[tuple[str, object]]:
    if not isinstance(tree, dict) or prefix.count(".") > _MAX_DEPTH:
        raise GaitfallError(f"{source}: {prefix or _SECTION} must hold names and values")
    for key, value in tree.items():
        name = f"{prefix}{key}"
        if name.partition(".")[0] in ROS_OWN:
            continue
        if isinstance(value, dict):
            yield from _flattened(value, f"{name}.", source)
        else:
            yield name, value


def check_version(version: object, source: str | Path) -> None:
    if version not in (FORMAT_VERSION, str(FORMAT_VERSION)):
        raise GaitfallError(
            f"{source} has format_version {version!r}, and this gaitfall_ros reads "
            f"{FORMAT_VERSION}; upgrade gaitfall_ros"
        )

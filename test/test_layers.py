import ast
import sys
from pathlib import Path

import pytest

PACKAGE = Path(__file__).resolve().parents[1] / "gaitfall_ros"
MODULES = sorted(path.relative_to(PACKAGE) for path in PACKAGE.rglob("*.py"))


def imports_of(module):
    for node in ast.walk(ast.parse((PACKAGE / module).read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


def is_ros(name):
    top = name.partition(".")[0]
    return (
        top in ("rclpy", "ament_index_python")
        or top.endswith(("_msgs", "_srvs", "_interfaces"))
        or name.startswith(("gaitfall_ros.msg.", "gaitfall_ros.nodes."))
    )


def test_core_uses_only_itself_and_the_standard_library():
    strangers = {
        (str(module), name)
        for module in MODULES
        if module.parts[0] == "core"
        for name in imports_of(module)
        if not name.startswith("gaitfall_ros.core.")
        and name.partition(".")[0] not in sys.stdlib_module_names
    }
    assert strangers == set()


@pytest.mark.parametrize("layer", sorted({module.parts[0] for module in MODULES} - {"nodes"}))
def test_only_nodes_import_ros(layer):
    names = [name for module in MODULES if module.parts[0] == layer for name in imports_of(module)]
    assert list(filter(is_ros, names)) == []

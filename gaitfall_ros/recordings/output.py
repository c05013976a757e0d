"""Output that is written whole or not at all, and never over an input."""

import shutil
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from gaitfall_ros.core.errors import GaitfallError


def check_output(path: str | Path, inputs: Iterable[str | Path] = ()) -> None:
    """Refuse a path that `safe_output` would refuse. Call it ahead of long work."""
    target = Path(path)
    for source in map(Path, inputs):
        if _would_damage(target, source):
            raise GaitfallError(f"{path} would overwrite the input {source}; choose another name")
    if target.is_dir():
        raise GaitfallError(f"{path} is a folder that already exists; choose another name")
    if not target.absolute().parent.is_dir():
        raise GaitfallError(f"cannot write {path}: there is no folder {target.parent}")


@contextmanager
def safe_output(path: str | Path, inputs: Iterable[str | Path] = ()) -> Iterator[Path]:
    """A draft to write a file or folder to. It becomes `path` only if the block succeeds."""
    check_output(path, inputs)
    # A pipe or a device such as /dev/null must be written to, never replaced.
    is_stream = Path(path).exists() and not Path(path).is_file()
    target = Path(path) if is_stream else Path(path).resolve()
    beside = None if is_stream else target.parent
    try:
        with tempfile.TemporaryDirectory(prefix=".gaitfall-", dir=beside) as folder:
            draft = Path(folder) / Path(path).name
            yield draft
            if is_stream:
                with draft.open("rb") as source, target.open("wb") as stream:
                    shutil.copyfileobj(source, stream)
                return
            if target.exists():
                shutil.copymode(target, draft)
            draft.replace(target)
    except OSError as error:
        raise GaitfallError(f"cannot write {path}: {error.strerror or error}") from error


def write_text(path: str | Path, text: str, inputs: Iterable[str | Path] = ()) -> None:
    with safe_output(path, inputs) as draft:
        draft.write_text(text, encoding="utf-8")


def _would_damage(target: Path, source: Path) -> bool:
    if not source.exists():
        return False
    if target.exists() and target.samefile(source):
        return True
    # A folder's parts are its storage files, its metadata and its sensors' files.
    is_part = target.suffix in (".mcap", ".db3") or target.name == "metadata.yaml"
    is_part |= target.exists() and target.suffix in (".csv", ".zstd", ".bag")
    folder = source.parent if source.name == "metadata.yaml" else source
    return is_part and target.resolve().parent == folder.resolve()

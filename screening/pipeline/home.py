"""Fallbacks for a home folder that cannot be written to, as under cron or in a container."""

import getpass
import os
from pathlib import Path
from tempfile import TemporaryFile


def fallback_variables(folder: Path) -> dict[str, str]:
    """The environment variables that send Snakemake and matplotlib to this folder; none if home is usable."""
    found = {}
    home = os.path.expanduser("~")  # noqa: PTH111 - which leaves "~" where Path raises
    if not os.access(home, os.R_OK | os.X_OK) or not Path(home).is_dir():
        found["HOME"] = str(folder.resolve())
    for variable, name in (("XDG_CACHE_HOME", ".cache"), ("XDG_CONFIG_HOME", ".config")):
        place = os.environ.get(variable) or (None if found.get("HOME") else Path(home, name))
        if place is None or not _is_writable(Path(place)):
            (folder / name).mkdir(parents=True, exist_ok=True)
            found[variable] = str((folder / name).resolve())
    try:
        getpass.getuser()
    except (KeyError, OSError):  # a container's user may have no name
        found["USER"] = str(os.getuid())
    return found


def _is_writable(folder: Path) -> bool:
    try:
        folder.mkdir(parents=True, exist_ok=True)
        TemporaryFile(dir=folder).close()
    except OSError:
        return False
    return True

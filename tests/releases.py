"""The commits that count as released, oldest first. Each promise is tested against them all."""

import io
import subprocess
import tarfile
from pathlib import Path

RELEASES = ["8ebd2e8", "d8e64f6", "8c9c8e4"]


def unpack(release, folder):
    """Write a release's files to the folder. False if the repository lacks that commit."""
    command, root = ["git", "archive", release], Path(__file__).parents[1]
    archive = subprocess.run(command, cwd=root, capture_output=True).stdout
    if archive:
        with tarfile.open(fileobj=io.BytesIO(archive)) as files:
            for member in filter(tarfile.TarInfo.isfile, files):
                (folder / member.name).parent.mkdir(parents=True, exist_ok=True)
                (folder / member.name).write_bytes(files.extractfile(member).read())
    return bool(archive)

"""Kernels that run our own interpreter on the book's own packages, and can be stopped at once."""

import contextlib
import json
import os
import subprocess
import sys
import threading
import uuid
from pathlib import Path
from typing import Any

import psutil
from jupyter_client import AsyncKernelManager, LocalProvisioner
from jupyter_client.kernelspec import KernelSpec
from jupyter_client.launcher import launch_kernel

LAUNCH = [sys.executable, "-m", "ipykernel_launcher"]
# Only Linux can fork safely once numerical libraries are loaded.
CAN_FORK = sys.platform == "linux"


def environment(root: Path) -> dict[str, str]:
    """The variables for a process that is to import both packages from the sources being built."""
    folders = [str(root), str(root / "book"), os.environ.get("PYTHONPATH")]
    return os.environ | {
        "PYTHONPATH": os.pathsep.join(filter(None, folders)),
        # The user's own Matplotlib style stays out of the book.
        "MATPLOTLIBRC": os.devnull,
        # A fixed hash order and one thread keep the output identical between builds.
        "PYTHONHASHSEED": "0",
        "OPENBLAS_NUM_THREADS": "1",
        "PYDEVD_DISABLE_FILE_VALIDATION": "1",  # or the kernel's debugger prints a warning
    }


class Kernels:
    """Starts kernels in a folder for papermill, which is to call `manager` for each."""

    def __init__(self, folder: str, variables: dict[str, str], many: bool) -> None:
        # An empty profile keeps the user's IPython start-up files out.
        self._place: dict[str, Any] = dict(cwd=folder, env=variables | {"IPYTHONDIR": folder})
        self._started: list[Any] = []
        self._stopped, self._lock, self._warm = False, threading.Lock(), None
        if many and CAN_FORK:
            script = [sys.executable, "-P", str(Path(__file__).with_name("warm.py"))]
            pipes: dict[str, Any] = dict(stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)
            warm = subprocess.Popen(script, start_new_session=True, **pipes, **self._place)
            self._warm = self._keep(warm)
        kernels = self

        class Provisioner(LocalProvisioner):
            async def launch_kernel(self, cmd: list[str], **_: Any) -> Any:
                self.process = kernels._start(cmd[len(LAUNCH) :])
                return self.connection_info

            async def send_signal(self, signum: int) -> None:
                """Signals come only at the end, when a kernel holds nothing worth keeping."""
                if self.process:
                    _kill(self.process)

        class Manager(AsyncKernelManager):
            kernel_spec = KernelSpec(argv=[*LAUNCH, "-f", "{connection_file}"], language="python")

            async def start_kernel(self, **options: Any) -> None:  # type: ignore[override]
                self.provisioner = Provisioner(kernel_spec=self.kernel_spec, parent=self)
                if CAN_FORK:  # that is, on Linux
                    # Another program can take a TCP port between Jupyter's choice and the kernel's
                    # start. An abstract Unix socket has a name of our own, and leaves no file.
                    self.transport, self.ip = "ipc", f"@lotsched-{uuid.uuid4().hex}"
                await super().start_kernel(**options)

        self.manager = Manager

    def stop(self) -> None:
        self._stopped = True
        for process in self._started:
            _kill(process)
            process.wait()

    def _start(self, arguments: list[str]) -> Any:
        arguments += ["--log-level=CRITICAL"]
        if not self._warm:
            # Jupyter's launcher makes the kernel end with this process, on Windows too.
            return self._keep(launch_kernel([*LAUNCH, *arguments], **self._place))
        arguments += [f"--IPKernelApp.parent_handle={self._warm.pid}"]
        with self._lock:
            print(json.dumps(arguments), file=self._warm.stdin, flush=True)
            return self._keep(_Forked(int(self._warm.stdout.readline())))

    def _keep(self, process: Any) -> Any:
        self._started.append(process)
        if self._stopped:
            self.stop()
        return process


def _kill(process: Any) -> None:
    with contextlib.suppress(psutil.NoSuchProcess):
        process.kill()


class _Forked(psutil.Process):
    """What Jupyter asks of a Popen, for a process that is not our own child."""

    stdin = stdout = stderr = None

    def poll(self) -> int | None:
        with contextlib.suppress(psutil.NoSuchProcess):
            if self.status() != psutil.STATUS_ZOMBIE:
                return None
        return 0

"""Name the process that holds a claim so that others on its machine can tell whether it still lives."""

import json
import os
import platform
from contextlib import suppress
from dataclasses import asdict, dataclass
from pathlib import Path

_PROC = Path("/proc")


@dataclass(frozen=True, slots=True)
class Owner:
    run: str
    """Shared by the workers of one run."""
    host: str
    machine: str
    """Tells two hosts of one name apart, and survives a restart."""
    boot: str
    namespace: str
    """Containers share a kernel, but not their process numbers."""
    pid: int
    birth: str
    """Tells a process from a later one with its number."""

    @classmethod
    def here(cls, run: str) -> "Owner":
        namespace = ""
        with suppress(OSError):
            namespace = str((_PROC / "self/ns/pid").readlink())
        machine, boot = _read(Path("/etc/machine-id")), _read(_PROC / "sys/kernel/random/boot_id")
        return cls(run, platform.node(), machine, boot, namespace, os.getpid(), _status(os.getpid())[1])

    @classmethod
    def parse(cls, text: str) -> "Owner | None":
        try:
            return cls(**json.loads(text))
        except (TypeError, ValueError):
            return None

    def __str__(self) -> str:
        return json.dumps(asdict(self))

    def knows_dead(self, other: "Owner") -> bool:
        """False also where this process cannot tell, as for another machine."""
        if (self.host, self.machine) != (other.host, other.machine):
            return False
        if self.boot != other.boot:
            return True
        if self.namespace != other.namespace or os.name != "posix":
            return False
        try:
            os.kill(other.pid, 0)
        except ProcessLookupError:
            return True
        except PermissionError:
            pass
        state, birth = _status(other.pid)
        return state in ("Z", "X") or birth not in ("", other.birth)


def _status(pid: int) -> tuple[str, str]:
    """A process's state and start time, or blanks where the system does not say."""
    # The name before these fields is in brackets, and may itself hold spaces and brackets.
    fields = _read(_PROC / f"{pid}/stat").rpartition(")")[2].split()
    return (fields[0], fields[19]) if fields else ("", "")


def _read(path: Path) -> str:
    try:
        return path.read_text(errors="replace").strip()
    except OSError:
        return ""

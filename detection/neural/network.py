"""One ONNX model, loaded on first use."""

import hashlib
import os
import threading
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

from detection.errors import DetectionError
from detection.pixels import Floats

# ONNX Runtime reports its use to Microsoft unless this is set before it loads.
os.environ["ORT_DISABLE_TELEMETRY"] = "1"

import onnxruntime

_CPU = "CPUExecutionProvider"
_FATAL_ONLY = 4


@dataclass(frozen=True, slots=True)
class Weights:
    path: Path
    sha256: str | None = None
    """None for a user's own file."""

    def read(self) -> bytes:
        try:
            content = self.path.read_bytes()
        except OSError as error:
            raise DetectionError(f"cannot read the model file {self.path}: {error.strerror}") from error
        if self.sha256 and hashlib.sha256(content).hexdigest() != self.sha256:
            raise DetectionError(f"the model file {self.path} is damaged: reinstall its package")
        return content


def provider_for(device: str) -> str:
    """ONNX Runtime's name for a device, given as `cuda` or as `CUDAExecutionProvider`."""
    # The Azure provider calls a remote service instead of running the model.
    providers = {
        name.lower().removesuffix("executionprovider"): str(name)
        for name in onnxruntime.get_available_providers()
        if name != "AzureExecutionProvider"
    }
    try:
        return providers[device.lower().removesuffix("executionprovider")]
    except KeyError:
        raise DetectionError(
            f"this ONNX Runtime has no device {device!r}, only {', '.join(providers)}: "
            "replace the onnxruntime package with a build that has it, such as onnxruntime-gpu for cuda"
        ) from None


class Network:
    """Runs on the calling thread alone: several small calls side by side beat one spread over the cores."""

    def __init__(
        self, weights: Weights, device: str = "cpu", edit: Callable[[bytes], bytes] | None = None
    ) -> None:
        """`edit` changes the model after its checksum is verified."""
        self._weights = weights
        self._edit = edit
        self._provider = provider_for(device)
        self._lock = threading.Lock()
        self._session: Any = None

    def run(self, batch: Floats) -> Floats:
        """The model's first output for its only input."""
        return self.run_all(batch)[0]

    def run_all(self, batch: Floats) -> list[Floats]:
        session = self.load()
        try:
            outputs: list[Floats] = session.run(None, {session.get_inputs()[0].name: batch})
        except Exception as error:  # ONNX Runtime's exceptions share no base class.
            raise DetectionError(f"the model {self._weights.path} failed: {_first_line(error)}") from error
        return outputs

    def metadata(self, key: str) -> str | None:
        value: str | None = self.load().get_modelmeta().custom_metadata_map.get(key)
        return value

    def load(self) -> Any:
        with self._lock:
            if self._session is None:
                self._session = self._open()
            return self._session

    def _open(self) -> Any:
        options = onnxruntime.SessionOptions()
        options.intra_op_num_threads = options.inter_op_num_threads = 1
        options.log_severity_level = _FATAL_ONLY
        # A memory plan is kept for every input shape, and ours hardly repeat.
        options.enable_mem_pattern = False
        _share_one_arena()
        options.add_session_config_entry("session.use_env_allocators", "1")
        content, providers = self._weights.read(), list(dict.fromkeys([self._provider, _CPU]))
        if self._edit:
            content = self._edit(content)
        try:
            session = onnxruntime.InferenceSession(content, options, providers=providers)
        except Exception as error:
            raise DetectionError(
                f"cannot load the model {self._weights.path}: {_first_line(error)}"
            ) from error
        if self._provider not in session.get_providers():
            raise DetectionError(f"{self._provider} did not start: check the device and its drivers")
        return session


@cache
def _share_one_arena() -> None:
    """An arena keeps the most memory that it ever gave out, so one for each network would add those up."""
    kind, place = onnxruntime.OrtAllocatorType.ORT_ARENA_ALLOCATOR, onnxruntime.OrtMemType.DEFAULT
    with suppress(RuntimeError):  # Older versions refuse if the calling program has registered one.
        onnxruntime.create_and_register_allocator(onnxruntime.OrtMemoryInfo("Cpu", kind, 0, place), None)


def _first_line(error: Exception) -> str:
    return str(error).strip().partition("\n")[0]

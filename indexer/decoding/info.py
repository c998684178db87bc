"""What a recording says about itself."""

from dataclasses import dataclass
from datetime import datetime


@dataclass(frozen=True, slots=True, kw_only=True)
class VideoInfo:
    width: int
    """As displayed, like `height`. Every frame has this size."""
    height: int
    rate: float
    """Frames a second; the average where the rate varies."""
    duration: float | None
    """In seconds, as the container claims. The end of the last frame is the truth."""
    codec: str
    container: str
    is_interlaced: bool = False
    recorded_at: datetime | None = None
    """In UTC."""
    timecode: str | None = None
    """Of the first frame: `HH:MM:SS:FF`, or `HH:MM:SS;FF` for drop-frame."""
    program: int | None = None
    """The chosen programme of a transport stream."""
    first_time: float = 0.0
    """When the first frame is shown. Sound may begin earlier."""
    programs: tuple[int, ...] = ()
    """Every programme that has pictures."""
    notice: str | None = None
    """Says which programme was chosen, if there was a choice and the user made none."""

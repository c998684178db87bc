import numpy as np
import pytest

from tests.support.videos import draw_text


@pytest.fixture
def notice():
    """Two lines of dark text on a light ground, in BGR."""
    paper = np.full((130, 320, 3), (235, 240, 245), np.uint8)
    headed = draw_text(paper, "Harbour closed", (20, 15), 32, (90, 30, 20))
    return draw_text(headed, "Boats at 12:45", (20, 70), 32, (90, 30, 20))

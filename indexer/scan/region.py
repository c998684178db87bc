"""The part of the picture that a user wants indexed."""

from detection.geometry import Box
from indexer.errors import UsageError
from storage.region import Region as NamedRegion


class Region(NamedRegion):
    def within(self, picture: Box) -> Box:
        across, down = (picture.width, picture.height) if self.is_fractional else (1, 1)
        right, bottom = self.x + self.width, self.y + self.height
        return Box.between(self.x * across, self.y * down, right * across, bottom * down).intersection(
            picture
        )


def parse_region(text: str) -> Region:
    try:
        return Region(*NamedRegion.parse(text))
    except ValueError as error:
        raise UsageError(str(error)) from None

"""A caption's track, language and line breaks, and the subtitle files that were read with a video."""

import sqlalchemy as sa
from alembic import op

revision = "framedex_0003"
down_revision = "framedex_0002"


def upgrade() -> None:
    op.add_column("sightings", sa.Column("track", sa.Text))
    op.add_column("sightings", sa.Column("language", sa.Text))
    op.add_column("sightings", sa.Column("line_breaks", sa.JSON))
    op.add_column("generations", sa.Column("subtitle_files", sa.JSON))

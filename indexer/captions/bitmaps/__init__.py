"""Subtitles that are stored as pictures: DVB, PGS and VobSub."""

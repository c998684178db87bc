"""Teletext subtitles (ETSI EN 300 706) as DVB carries them (EN 300 472). PyAV has no decoder for them."""

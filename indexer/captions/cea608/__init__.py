"""CEA-608 closed captions. FFmpeg's decoder cannot tell CC2 from CC1, and repeats each line as it rolls."""

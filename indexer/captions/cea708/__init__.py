"""CEA-708 closed captions, of digital television. PyAV has no decoder for them."""

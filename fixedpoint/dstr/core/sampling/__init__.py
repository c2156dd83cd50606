"""Code fewer pixels than the picture has, and make up the others when decoding."""

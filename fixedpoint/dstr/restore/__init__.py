"""What the host does to a decoded picture in floats. None of it is part of the format."""

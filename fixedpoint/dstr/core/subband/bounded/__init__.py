"""Grey within `max_error`: a row at a time, each sample predicted from those decoded."""

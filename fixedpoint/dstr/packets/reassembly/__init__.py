"""Put a file together again from its fragments."""

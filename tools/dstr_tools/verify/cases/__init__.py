"""What is verified: the lines of the .txt files here, as jobs with the host's outcomes."""

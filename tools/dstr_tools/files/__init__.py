"""What users bring and take: pictures, dumps, logs, batches, messages and atomic output."""

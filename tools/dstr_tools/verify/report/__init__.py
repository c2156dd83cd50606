"""What a check raises, and the rows that `dstr verify` prints."""

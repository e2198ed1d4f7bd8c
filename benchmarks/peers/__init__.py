"""What users would run in place of dctm. Each is a script, and is measured as a whole process."""

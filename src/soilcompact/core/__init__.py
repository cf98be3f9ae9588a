"""Units, phase relations, rounding, findings and worked steps."""

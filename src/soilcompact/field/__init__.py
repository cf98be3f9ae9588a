"""The site: density tests, specifications, verdicts and remedies."""

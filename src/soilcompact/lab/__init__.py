"""The laboratory: standards, specimens, the curve and its checks."""

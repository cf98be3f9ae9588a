"""The project file: what was entered, by whom, and what the library makes of it."""

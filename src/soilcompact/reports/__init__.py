"""Records to things to look at."""

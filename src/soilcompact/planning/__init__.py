"""Before the job: passes, lifts, borrow quantities and advice."""

"""What was done, left out, assumed and flagged: the kinds of fact, their record, and its tables."""

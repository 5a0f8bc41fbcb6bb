"""Free living: from estimates by the minute to days, people and doubly labelled water."""

"""`make coverage`: how often the report's intervals hold the truth, and its tests find one."""

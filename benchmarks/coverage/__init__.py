"""`make coverage`: how often the report's intervals hold the truth, on simulated studies."""

"""From files to cells, numbers, clock times and signals."""

"""Free-living minutes: which were worn, which are faulty, and which days count."""

"""What every room uses: errors, findings, names, settings, long arrays and tables on disk."""

"""The files of research accelerometers."""

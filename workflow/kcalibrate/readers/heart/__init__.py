"""The files of heart-rate monitors, ECG recorders and research wristbands."""

"""What each quantity is, and the physiology that turns one into another."""

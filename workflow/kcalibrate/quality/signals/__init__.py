"""The checks of one session's signals and clocks."""

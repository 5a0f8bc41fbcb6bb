"""What goes wrong in labs, planted in the written folder of a simulated cohort.

A mishap is a line in `names.py`, and a function of that name in the module of its kind; mishaps
that differ only in a value are `partial`s of one function. It raises `UnsupportedError`, before it
changes anything, if the person cannot have the mishap.
"""

"""A user's table, brought into our shape, names and units. Sheets and ready tables share this."""

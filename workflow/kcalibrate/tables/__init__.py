"""From text files and workbooks to typed cells: headers, numbers and times."""

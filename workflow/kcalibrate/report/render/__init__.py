"""Writing finished exhibits and text as HTML, Word, LaTeX and a workbook."""

"""Drafting a study on one table or workbook."""

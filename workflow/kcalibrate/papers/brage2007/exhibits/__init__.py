"""The paper's tables, figures and text."""

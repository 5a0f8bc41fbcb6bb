"""The analyses of a study's predictions. Each gives the rows of a result file."""

"""The exports of consumer watches."""

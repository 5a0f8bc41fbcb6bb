"""The exports of metabolic carts."""

"""Agreement of estimate and criterion. A difference is always estimate minus criterion."""

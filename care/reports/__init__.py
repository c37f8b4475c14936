"""Results as text, JSON, CSV and plots. No arithmetic beyond rounding."""

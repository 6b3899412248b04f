"""What the feedback comes to: totals, verdicts, the grade and the advice."""

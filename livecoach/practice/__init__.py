"""The teaching method: lessons and drills, passes, a player's history, the plan and progress."""

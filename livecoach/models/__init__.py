"""What is fitted: duration mixtures, priors counted from scores, player profiles."""

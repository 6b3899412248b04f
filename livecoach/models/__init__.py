"""The fitted models: duration mixtures, priors counted from scores, and player profiles."""

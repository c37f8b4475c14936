"""The family that `care closed` averages: logistic models with and without a latent effect."""

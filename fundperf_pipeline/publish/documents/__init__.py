"""Factsheets, notices and derivations, with every word and number spelled out."""

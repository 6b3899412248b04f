"""Salvage what a damaged database still holds. Nothing else needs to know how."""

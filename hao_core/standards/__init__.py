"""Formulas and tables of road design standards."""

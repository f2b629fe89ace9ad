"""Surveys, from the file to the ground within reach of the corridor."""
